//! What INRIA RR-6731 claims, and the question that tests each claim. No result is written here.

use stabcheck_network::Graph;
use stabcheck_spec::Measure;
use stabcheck_sweep::job::Instances;

use super::extent::Extent;

/// The networks of the usual run and of the deep one.
pub type Scopes = [Extent; 2];

#[derive(Clone, Copy)]
pub enum Written {
    BuiltIn(&'static str),
    Here(&'static str),
}

pub enum Examination {
    /// These claims of a built-in spec, extended by the text.
    Check(&'static str, &'static str, &'static [&'static str], Scopes),
    /// The claims of a built-in spec for every size, up to the degree of the usual run or the deep one.
    Prove(&'static str, [usize; 2]),
    /// This bound on a built-in spec.
    Bound(&'static str, &'static str, Scopes),
    /// The same, and it must be attained.
    Attained(&'static str, &'static str, Scopes),
    /// A measure of a spec equals a formula that the spec language cannot write.
    Formula(Written, Measure, fn(&Graph) -> f64, Scopes),
    /// Both cases of a proof, on these built-in specs.
    Splice(u8, [&'static str; 3]),
    ColorsOrient,
}

pub struct Statement {
    pub label: &'static str,
    pub claim: &'static str,
    pub test: Examination,
}

const CHECKED: Scopes = [Extent::up_to(5), Extent::up_to(6)];
const MEASURED: Scopes = [
    Extent::up_to(4),
    Extent::up_to(4).and(&["ring:5", "ring:6"]),
];
const MIS_MEASURED: Scopes = [
    Extent::up_to(4),
    Extent::up_to(4).and(&["ring:5", "ring:6", "g6:EFz_", "g6:EUxo"]),
];
const SMALL: Scopes = [Extent::up_to(4); 2];
const HEXAGON: Scopes = [Extent::only(&["ring:6"], Instances::All); 2];
const CHAIN: Scopes = [Extent::only(&["path:5"], Instances::Given); 2];
/// Edges a-b and c-d, and three nodes joined to all four.
const FOURTEEN_EDGES: Scopes = [Extent::only(&["g6:F`~v_"], Instances::Given); 2];

const COLORING: Written = Written::BuiltIn("coloring");
const READS_ALL: &str = "protocol coloring_reading_all
shared C : 1..Delta + 1
rule redraw: (any q in neighbors: q.C == C) -> C := random(1..Delta + 1)
legitimate: all p in processes: all q in p.neighbors: p.C != q.C";

const MATCHING_LEMMAS: &str = "
def wed = PR != none and PR.PR == self
def aligned = PR == none or PR == cur

lemma free_or_married: from silent always all p in processes: p.PR == none or p.wed
lemma aligned_after_a_round: after 1 round always all p in processes: p.aligned

# Up to 5 nodes there is at most one connected set of two or more unmarried processes.
lemma two_more_marry for k in 0..n:
    from (all p in processes: p.aligned) and (count p in processes: p.wed) == k
        and (any p in processes: any q in p.neighbors: not p.wed and not q.wed)
    after 2 * Delta + 2 rounds always (count p in processes: p.wed) >= k + 2
";

const MIS_STABLE: &str = "stable_processes >= (longest_path + 1) / 2";
const MATCHING_STABLE: &str = "stable_processes >= 2 * ceil_div(m, 2 * Delta - 1)";
const ONE_NEIGHBOR: &str = "efficiency <= 1";

fn color_bits(graph: &Graph) -> f64 {
    (graph.max_degree() as f64 + 1.0).log2()
}

pub fn statements() -> Vec<Statement> {
    use Examination::{Attained, Bound, Check, ColorsOrient, Formula, Prove, Splice};
    let says = |label, claim, test| Statement { label, claim, test };
    let (bits, space) = (Measure::CommunicationBits, Measure::SpaceBits);
    let all_colors = |graph: &Graph| graph.max_degree() as f64 * color_bits(graph);
    let two_colors_and_a_port =
        |graph: &Graph| 2.0 * color_bits(graph) + (graph.max_degree() as f64).log2();
    vec![
        says(
            "Example, bits",
            "COLORING reads log(Delta + 1) bits a step",
            Formula(COLORING, bits, color_bits, CHECKED),
        ),
        says(
            "Example, bits",
            "Reading every neighbor's color takes Delta times that",
            Formula(Written::Here(READS_ALL), bits, all_colors, CHECKED),
        ),
        says(
            "Example, space",
            "COLORING needs 2 log(Delta + 1) + log(degree) bits",
            Formula(COLORING, space, two_colors_and_a_port, CHECKED),
        ),
        says(
            "Remark",
            "Silent coloring is neighbor-complete",
            Check("coloring", "", &["neighbor_complete"], CHAIN),
        ),
        says(
            "Remark",
            "Silent MIS is neighbor-complete",
            Check("mis", "", &["neighbor_complete"], CHAIN),
        ),
        says(
            "Remark",
            "Silent matching is neighbor-complete",
            Check("matching", "", &["neighbor_complete"], CHAIN),
        ),
        says(
            "Theorem 1",
            "Anonymous processes cannot all stop reading some neighbor",
            Splice(1, ["parked_coloring", "parked_mis", "parked_matching"]),
        ),
        says(
            "Theorem 2",
            "With a root and a dag, they cannot all ignore one from the start",
            Splice(
                2,
                ["one_eyed_coloring", "one_eyed_mis", "one_eyed_matching"],
            ),
        ),
        says(
            "Lemma 1",
            "COLORING keeps a proper coloring proper",
            Check("coloring", "", &["closure"], CHECKED),
        ),
        says(
            "Lemma 2",
            "COLORING reaches one with probability 1",
            Check("coloring", "", &["convergence"], CHECKED),
        ),
        says(
            "Theorem 3",
            "COLORING stabilizes, and falls silent",
            Check(
                "coloring",
                "",
                &["closure", "convergence", "silence"],
                CHECKED,
            ),
        ),
        says(
            "Theorem 3",
            "COLORING stabilizes on networks of every size",
            Prove("coloring", [4, 5]),
        ),
        says(
            "Theorem 3",
            "COLORING reads one neighbor a step",
            Bound("coloring", ONE_NEIGHBOR, CHECKED),
        ),
        says(
            "Theorem 4",
            "Ordering the ends of each edge by color makes no cycle",
            ColorsOrient,
        ),
        says(
            "Lemma 3",
            "A silent configuration of MIS is a maximal independent set",
            Check("mis", "", &["silent_legitimate"], CHECKED),
        ),
        says(
            "Lemma 4",
            "MIS is silent within Delta * colors rounds",
            Bound("mis", "rounds_to_silence <= Delta * colors", MIS_MEASURED),
        ),
        says(
            "Text",
            "MIS converges within (Delta + 1) n + 2 rounds",
            Bound("mis", "rounds <= (Delta + 1) * n + 2", MIS_MEASURED),
        ),
        says(
            "Theorem 5",
            "MIS reaches a maximal independent set and stays at one",
            Check("mis", "", &["convergence"], CHECKED),
        ),
        says(
            "Theorem 5",
            "MIS does so on networks of every size",
            Prove("mis", [6, 8]),
        ),
        says(
            "Theorem 5",
            "Its predicate is closed, as the definition of stabilizing asks",
            Check("mis", "", &["closure"], CHECKED),
        ),
        says(
            "Theorem 5",
            "MIS reads one neighbor a step",
            Bound("mis", ONE_NEIGHBOR, SMALL),
        ),
        says(
            "Theorem 6",
            "Half a longest path of MIS ends up reading one neighbor",
            Bound("mis", MIS_STABLE, MIS_MEASURED),
        ),
        says(
            "Example, MIS",
            "Some graph has no more such processes",
            Attained("mis", MIS_STABLE, HEXAGON),
        ),
        says(
            "Lemma 5",
            "In a silent configuration of MATCHING all are free or married",
            Check("matching", MATCHING_LEMMAS, &["free_or_married"], MEASURED),
        ),
        says(
            "Lemma 6",
            "A silent configuration of MATCHING is a maximal matching",
            Check("matching", "", &["silent_legitimate"], CHECKED),
        ),
        says(
            "Lemma 7",
            "After one round, PR is none or cur forever",
            Check(
                "matching",
                MATCHING_LEMMAS,
                &["aligned_after_a_round"],
                MEASURED,
            ),
        ),
        says(
            "Lemma 8",
            "While two neighbors are unmarried, two more marry every 2 Delta + 2 rounds",
            Check("matching", MATCHING_LEMMAS, &["two_more_marry"], SMALL),
        ),
        says(
            "Lemma 9",
            "MATCHING is silent within (Delta + 1) n + 2 rounds",
            Bound(
                "matching",
                "rounds_to_silence <= (Delta + 1) * n + 2",
                MEASURED,
            ),
        ),
        says(
            "Theorem 7",
            "MATCHING reaches a maximal matching and stays at one",
            Check("matching", "", &["convergence"], CHECKED),
        ),
        says(
            "Theorem 7",
            "MATCHING does so on networks of every size",
            Prove("matching", [3, 5]),
        ),
        says(
            "Theorem 7",
            "Its predicate is closed, as the definition of stabilizing asks",
            Check("matching", "", &["closure"], CHECKED),
        ),
        says(
            "Theorem 7",
            "MATCHING reads one neighbor a step",
            Bound("matching", ONE_NEIGHBOR, SMALL),
        ),
        says(
            "Theorem 8",
            "2 ceil(m / (2 Delta - 1)) processes of MATCHING end up reading one neighbor",
            Bound("matching", MATCHING_STABLE, MEASURED),
        ),
        says(
            "Text",
            "The same with ceil(2 m / (2 Delta - 1))",
            Bound(
                "matching",
                "stable_processes >= ceil_div(2 * m, 2 * Delta - 1)",
                MEASURED,
            ),
        ),
        says(
            "Example, MATCHING",
            "A graph with Delta = 4 and m = 14 has no more such processes",
            Attained("matching", MATCHING_STABLE, FOURTEEN_EDGES),
        ),
    ]
}
