//! Terms as text. Every compound comes in parentheses, so precedence never matters.

use stabcheck_spec::{BinaryOp, Value};

use crate::Language::{self, Prism, Promela, Smv};
use crate::model::Slot;
use crate::term::{Operation, Term};

#[derive(Clone, Copy)]
pub struct Notation<'a> {
    pub language: Language,
    pub slots: &'a [Slot],
}

impl Notation<'_> {
    pub fn condition(self, term: &Term) -> String {
        let conditions = |parts: &[Term]| parts.iter().map(|part| self.condition(part)).collect();
        match &term.node {
            Operation::Constant(value) => self.truth(*value != 0),
            Operation::Table(slot, values) => self.gives(*slot, values, 1),
            Operation::Not(operand) => format!("(!{})", self.condition(operand)),
            Operation::All(parts) => self.all(conditions(parts)),
            Operation::Any(parts) => self.any(conditions(parts)),
            Operation::Compare(op, left, right) => {
                self.infix(*op, &self.number(left), &self.number(right))
            }
            Operation::If(condition, then, otherwise) => self.choice(
                &self.condition(condition),
                &self.condition(then),
                &self.condition(otherwise),
            ),
            Operation::Slot(_) | Operation::Arithmetic(..) => {
                self.infix(BinaryOp::Equal, &self.number(term), "1")
            }
        }
    }

    pub fn number(self, term: &Term) -> String {
        match &term.node {
            Operation::Constant(value) => literal(*value),
            Operation::Slot(slot) => self.slots[*slot].name.clone(),
            Operation::Table(slot, values) => self.lookup(*slot, 0, values),
            Operation::Arithmetic(op, left, right) => {
                self.infix(*op, &self.number(left), &self.number(right))
            }
            Operation::If(condition, then, otherwise) => self.choice(
                &self.condition(condition),
                &self.number(then),
                &self.number(otherwise),
            ),
            _ if self.language == Smv => format!("toint({})", self.condition(term)),
            _ => self.choice(&self.condition(term), "1", "0"),
        }
    }

    pub fn all(self, parts: Vec<String>) -> String {
        self.junction(
            parts,
            if self.language == Promela {
                " && "
            } else {
                " & "
            },
            true,
        )
    }

    pub fn any(self, parts: Vec<String>) -> String {
        self.junction(
            parts,
            if self.language == Promela {
                " || "
            } else {
                " | "
            },
            false,
        )
    }

    fn junction(self, mut parts: Vec<String>, symbol: &str, if_empty: bool) -> String {
        match parts.len() {
            0 => self.truth(if_empty),
            1 => parts.remove(0),
            _ => format!("({})", parts.join(symbol)),
        }
    }

    fn truth(self, value: bool) -> String {
        match self.language {
            Smv => value.to_string().to_uppercase(),
            _ => value.to_string(),
        }
    }

    /// The condition that a table gives `wanted`, by the places that do or by those that do not.
    fn gives(self, slot: usize, values: &[Value], wanted: Value) -> String {
        let (hits, misses): (Vec<usize>, Vec<usize>) =
            (0..values.len()).partition(|&place| values[place] == wanted);
        let tests = |op, places: &[usize]| {
            let test = |place: &usize| self.infix(op, &self.slots[slot].name, &place.to_string());
            places.iter().map(test).collect()
        };
        if hits.len() <= misses.len() {
            self.any(tests(BinaryOp::Equal, &hits))
        } else {
            self.all(tests(BinaryOp::NotEqual, &misses))
        }
    }

    /// The entry of `values` for a slot whose stored value is known to be `first` or later.
    fn lookup(self, slot: usize, first: usize, values: &[Value]) -> String {
        let name = &self.slots[slot].name;
        let rises_by = |step| values.windows(2).all(|pair| pair[1] - pair[0] == step);
        match values[0] - first as Value {
            _ if rises_by(0) => literal(values[0]),
            0 if rises_by(1) => name.clone(),
            offset if rises_by(1) => format!("({name} + {})", literal(offset)),
            _ => {
                let (lower, upper) = values.split_at(values.len() / 2);
                let middle = first + lower.len();
                let is_lower = format!("({name} < {middle})");
                self.choice(
                    &is_lower,
                    &self.lookup(slot, first, lower),
                    &self.lookup(slot, middle, upper),
                )
            }
        }
    }

    fn choice(self, condition: &str, then: &str, otherwise: &str) -> String {
        match self.language {
            Prism => format!("({condition} ? {then} : {otherwise})"),
            Promela => format!("({condition} -> {then} : {otherwise})"),
            Smv => format!("(case {condition} : {then}; TRUE : {otherwise}; esac)"),
        }
    }

    fn infix(self, op: BinaryOp, left: &str, right: &str) -> String {
        let symbol = match (op, self.language) {
            (BinaryOp::Divide, Prism) => return format!("floor({left} / {right})"),
            (BinaryOp::Remainder, Prism) => return format!("mod({left}, {right})"),
            (BinaryOp::Remainder, Smv) => "mod",
            (BinaryOp::Remainder, _) => "%",
            (BinaryOp::Divide, _) => "/",
            (BinaryOp::Equal, Promela) => "==",
            (BinaryOp::Equal, _) => "=",
            (BinaryOp::NotEqual, _) => "!=",
            (BinaryOp::Less, _) => "<",
            (BinaryOp::LessEqual, _) => "<=",
            (BinaryOp::Greater, _) => ">",
            (BinaryOp::GreaterEqual, _) => ">=",
            (BinaryOp::Add, _) => "+",
            (BinaryOp::Subtract, _) => "-",
            (BinaryOp::Multiply, _) => "*",
            _ => unreachable!("terms spell out {op:?}"),
        };
        format!("({left} {symbol} {right})")
    }
}

fn literal(value: Value) -> String {
    if value < 0 {
        format!("({value})")
    } else {
        value.to_string()
    }
}
