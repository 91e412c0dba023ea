//! The words that specs, the command line and JSON have in common.

use std::fmt;
use std::str::FromStr;

/// Gives a type its spelling in text and JSON, from `Display` and `FromStr`.
macro_rules! serialize_as_word {
    ($name:ident) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                String::deserialize(input)?
                    .parse()
                    .map_err(serde::de::Error::custom)
            }
        }
    };
}

macro_rules! words {
    ($(#[$doc:meta])* $name:ident, $what:literal { $($variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),+];
            pub const WORDS: &[&str] = &[$($word),+];
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.pad(Self::WORDS[*self as usize])
            }
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                let place = Self::WORDS.iter().position(|known| *known == word);
                place.map(|i| Self::ALL[i]).ok_or_else(|| unknown($what, word, Self::WORDS))
            }
        }

        serialize_as_word!($name);
    };
}

fn unknown(what: &str, word: &str, known: &[&str]) -> String {
    format!(
        "unknown {what} `{word}`; expected one of {}",
        known.join(", ")
    )
}

words! {
    /// Which sets of enabled processes may move in one step.
    Daemon, "daemon" {
        Distributed = "distributed",
        Central = "central",
        LocallyCentral = "locally_central",
        Synchronous = "synchronous",
    }
}

/// What a daemon may do. Code elsewhere asks these, or matches on every daemon, so that the compiler
/// lists all that a new one must decide.
impl Daemon {
    /// Whether every enabled process moves in every step. Otherwise any one of them may move alone,
    /// and what is left of a step without some of its movers is a step too.
    pub fn moves_all_enabled(self) -> bool {
        match self {
            Daemon::Synchronous => true,
            Daemon::Distributed | Daemon::Central | Daemon::LocallyCentral => false,
        }
    }

    /// Whether two processes may move in one step, given whether they are `neighbors`.
    pub fn may_move_together(self, neighbors: bool) -> bool {
        match self {
            Daemon::Distributed | Daemon::Synchronous => true,
            Daemon::LocallyCentral => !neighbors,
            Daemon::Central => false,
        }
    }

    /// The daemon whose steps are the non-empty parts of this one's steps.
    pub fn of_parts_of_steps(self) -> Daemon {
        match self {
            Daemon::Distributed | Daemon::Synchronous => Daemon::Distributed,
            Daemon::Central | Daemon::LocallyCentral => self,
        }
    }
}

words! {
    /// Weak fairness, or none.
    Fairness, "fairness" { Fair = "fair", Unfair = "unfair" }
}

words! {
    Property, "property" {
        Closure = "closure",
        Convergence = "convergence",
        Silence = "silence",
        SilentLegitimate = "silent_legitimate",
        NeighborComplete = "neighbor_complete",
    }
}

words! {
    /// How a measure must compare with its bound.
    Relation, "relation" { AtMost = "<=", AtLeast = ">=", Exactly = "==" }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheduler {
    pub daemon: Daemon,
    pub fairness: Fairness,
}

impl Scheduler {
    /// Whether every computation is fair. The synchronous daemon cannot starve a process.
    pub fn is_fair(self) -> bool {
        self.fairness == Fairness::Fair || self.daemon.moves_all_enabled()
    }
}

impl fmt::Display for Scheduler {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.daemon.moves_all_enabled() {
            true => write!(out, "{}", self.daemon),
            false => write!(out, "{} {}", self.daemon, self.fairness),
        }
    }
}

/// The closed set of configurations that a computation should reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    Safe,
    Silent,
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(if *self == Target::Safe {
            "safe"
        } else {
            "silent"
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Measure {
    Steps(Target),
    Moves(Target),
    Rounds(Target),
    ExpectedSteps(Target),
    Efficiency,
    Stability,
    EventualStability,
    StableProcesses(usize),
    CommunicationBits,
    SpaceBits,
}

impl Measure {
    /// Every measure but `stable_processes(k)` for k other than 1.
    pub const NAMED: &[(&str, Measure)] = &[
        ("steps", Measure::Steps(Target::Safe)),
        ("steps_to_silence", Measure::Steps(Target::Silent)),
        ("moves", Measure::Moves(Target::Safe)),
        ("moves_to_silence", Measure::Moves(Target::Silent)),
        ("rounds", Measure::Rounds(Target::Safe)),
        ("rounds_to_silence", Measure::Rounds(Target::Silent)),
        ("expected_steps", Measure::ExpectedSteps(Target::Safe)),
        (
            "expected_steps_to_silence",
            Measure::ExpectedSteps(Target::Silent),
        ),
        ("efficiency", Measure::Efficiency),
        ("stability", Measure::Stability),
        ("eventual_stability", Measure::EventualStability),
        ("stable_processes", Measure::StableProcesses(1)),
        ("communication_bits", Measure::CommunicationBits),
        ("space_bits", Measure::SpaceBits),
    ];
}

impl fmt::Display for Measure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (Self::NAMED.iter().find(|(_, named)| named == self), self) {
            (Some((word, _)), _) => out.pad(word),
            (None, Measure::StableProcesses(k)) => out.pad(&format!("stable_processes({k})")),
            (None, _) => unreachable!("every other measure is named"),
        }
    }
}

impl FromStr for Measure {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let named = Self::NAMED.iter().find(|(name, _)| *name == word);
        let with_argument = || {
            let k = word.strip_prefix("stable_processes(")?.strip_suffix(')')?;
            k.trim().parse().ok().map(Measure::StableProcesses)
        };
        named
            .map(|(_, measure)| *measure)
            .or_else(with_argument)
            .ok_or_else(|| {
                let names: Vec<&str> = Self::NAMED.iter().map(|(name, _)| *name).collect();
                unknown("measure", word, &names)
            })
    }
}

serialize_as_word!(Measure);
