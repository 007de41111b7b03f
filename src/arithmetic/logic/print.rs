//! Terms and formulas as text.

use std::fmt::{self, Display, Formatter};

use dashu_base::{Abs, RemEuclid};
use itertools::Itertools;

use super::{Atom, Formula, Node, Relation, Symbol, Term};
use crate::Integer;

/// A way to write formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// As in the while-language: `x >= 0 && x % 2 == 0`.
    While,
    /// SMT-LIB: `(and (>= x 0) (= (mod x 2) 0))`.
    SmtLib,
}

/// What joins the parts of a junction.
#[derive(Clone, Copy)]
pub(crate) enum Connective {
    And,
    Or,
}

impl Syntax {
    fn spell(self, connective: Connective) -> &'static str {
        match (self, connective) {
            (Syntax::While, Connective::And) => "&&",
            (Syntax::While, Connective::Or) => "||",
            (Syntax::SmtLib, Connective::And) => "and",
            (Syntax::SmtLib, Connective::Or) => "or",
        }
    }

    /// The junction of some texts. A line ends where the next part would pass the `width`.
    pub(crate) fn join(self, connective: Connective, parts: &[String], width: usize) -> String {
        let operator = self.spell(connective);
        let (open, infix, close) = match self {
            Syntax::While => (String::new(), format!("{operator} "), ""),
            Syntax::SmtLib => (format!("({operator} "), String::new(), ")"),
        };
        let columns = |text: &str| text.rsplit('\n').next().map_or(0, |l| l.chars().count());
        let mut text = parts[0].clone();
        for (last, part) in parts.iter().tuple_windows() {
            let fits = columns(&text) + infix.len() + columns(part) < width
                && !last.contains('\n')
                && !part.contains('\n');
            text.push(if fits { ' ' } else { '\n' });
            text += &infix;
            text += &hanging(part, infix.len());
        }
        format!("{open}{}{close}", hanging(&text, open.len()))
    }
}

/// The text with all lines but the first indented.
pub(crate) fn hanging(text: &str, indent: usize) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(indent)))
}

impl Formula {
    /// The formula as the paper writes it, in lines of about the given width: what it says of `x`
    /// comes first, and an atom is solved for its `x'`.
    pub(crate) fn typeset<N: Display>(&self, width: usize, name: &dyn Fn(Symbol) -> N) -> String {
        let text = fmt::from_fn(|out| {
            Printer {
                syntax: Syntax::While,
                name,
                width: Some(width),
                out,
            }
            .formula(self)
        });
        text.to_string()
    }

    /// The formula in the given syntax, with the given names for its symbols.
    pub fn display<N: Display>(&self, syntax: Syntax, name: impl Fn(Symbol) -> N) -> impl Display {
        fmt::from_fn(move |out| {
            Printer {
                syntax,
                name: &name,
                width: None,
                out,
            }
            .formula(self)
        })
    }
}

impl Term {
    /// The term in the given syntax, with the given names for its symbols.
    pub fn display<N: Display>(&self, syntax: Syntax, name: impl Fn(Symbol) -> N) -> impl Display {
        fmt::from_fn(move |out| {
            Printer {
                syntax,
                name: &name,
                width: None,
                out,
            }
            .term(self)
        })
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.display(Syntax::While, |symbol| symbol).fmt(out)
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.display(Syntax::While, |symbol| symbol).fmt(out)
    }
}

struct Printer<'a, 'b, N> {
    syntax: Syntax,
    name: &'a dyn Fn(Symbol) -> N,
    /// Set by [`Formula::typeset`]. Without it, the text is one line.
    width: Option<usize>,
    out: &'a mut Formatter<'b>,
}

impl<N: Display> Printer<'_, '_, N> {
    fn formula(&mut self, formula: &Formula) -> fmt::Result {
        if let Some(truth) = formula.as_truth() {
            return truth.fmt(self.out);
        }
        match formula.node() {
            Node::Atom(atom) => self.atom(atom),
            Node::And(parts) => self.junction(parts, Connective::And),
            Node::Or(parts) => self.junction(parts, Connective::Or),
        }
    }

    fn junction(&mut self, parts: &[Formula], connective: Connective) -> fmt::Result {
        if let Some(width) = self.width {
            return self.lines(parts, connective, width);
        }
        let operator = self.syntax.spell(connective);
        if self.syntax == Syntax::SmtLib {
            write!(self.out, "({operator}")?;
            for part in parts {
                self.out.write_str(" ")?;
                self.formula(part)?;
            }
            return self.out.write_str(")");
        }
        for (index, part) in parts.iter().enumerate() {
            let (open, close) = if part.as_atom().is_some() {
                ("", "")
            } else {
                ("(", ")")
            };
            if index > 0 {
                write!(self.out, " {operator} ")?;
            }
            self.out.write_str(open)?;
            self.formula(part)?;
            self.out.write_str(close)?;
        }
        Ok(())
    }

    fn lines(&mut self, parts: &[Formula], connective: Connective, width: usize) -> fmt::Result {
        let order = |part: &&Formula| {
            let mut primed = part.symbols();
            primed.retain(|symbol| matches!(symbol, Symbol::Next(_)));
            (part.as_atom().is_none(), primed)
        };
        let parts = parts.iter().sorted_by_cached_key(order).map(|part| {
            let text = part.typeset(width.saturating_sub(4), self.name);
            match part.as_atom() {
                Some(_) => text,
                None => format!("({})", hanging(&text, 1)),
            }
        });
        let text = self.syntax.join(connective, &parts.collect_vec(), width);
        self.out.write_str(&text)
    }

    fn atom(&mut self, atom: &Atom) -> fmt::Result {
        if let Some((subject, operator, rest)) = self.width.and_then(|_| solved(atom)) {
            write!(self.out, "{} {operator} ", (self.name)(subject))?;
            return self.term(&rest);
        }
        let (equal, unequal) = match self.syntax {
            Syntax::While => ("==", "!="),
            Syntax::SmtLib => ("=", "distinct"),
        };
        let term = atom.term();
        match atom.relation() {
            Relation::Zero => self.comparison(term, equal),
            Relation::NonZero => self.comparison(term, unequal),
            Relation::Multiple(modulus) => self.remainder(term, modulus, equal),
            Relation::NonMultiple(modulus) => self.remainder(term, modulus, unequal),
            Relation::NonNegative => {
                // `x > 0` and `x < 100` read better than `x >= 1` and `x <= 99`.
                let strict = ((term.constant() + Integer::ONE) % Integer::from(10)).is_zero();
                let term = term.clone() + i32::from(strict);
                match term.leads_negative() {
                    true => self.comparison(&-term, if strict { "<" } else { "<=" }),
                    false => self.comparison(&term, if strict { ">" } else { ">=" }),
                }
            }
        }
    }

    /// `term ⋈ 0`, with the negative monomials and the constant moved to the right.
    fn comparison(&mut self, term: &Term, operator: &str) -> fmt::Result {
        let positive = term
            .linear_part()
            .map(|factor| factor.max(&Integer::ZERO).clone());
        let (left, right) = (&positive, positive.clone() - term);
        let (left, right) = (
            left.display(self.syntax, self.name),
            right.display(self.syntax, self.name),
        );
        match self.syntax {
            Syntax::While => write!(self.out, "{left} {operator} {right}"),
            Syntax::SmtLib => write!(self.out, "({operator} {left} {right})"),
        }
    }

    fn remainder(&mut self, term: &Term, modulus: &Integer, operator: &str) -> fmt::Result {
        let simple = term.monomials().len() == 1 && term.constant().is_zero();
        let (whole, linear) = (term.display(self.syntax, self.name), term.linear_part());
        match self.syntax {
            Syntax::While if simple => write!(self.out, "{whole} % {modulus} {operator} 0"),
            Syntax::While => write!(self.out, "({whole}) % {modulus} {operator} 0"),
            // Without its constant, a solver sees one remainder in all the atoms on a term.
            Syntax::SmtLib => write!(
                self.out,
                "({operator} (mod {} {modulus}) {})",
                linear.display(self.syntax, self.name),
                (-term.constant()).rem_euclid(modulus)
            ),
        }
    }

    fn term(&mut self, term: &Term) -> fmt::Result {
        let mut summands: Vec<_> = term
            .monomials()
            .iter()
            .map(|(x, factor)| (Some(*x), factor))
            .collect();
        if summands.is_empty() || !term.constant().is_zero() {
            summands.push((None, term.constant()));
        }
        match self.syntax {
            Syntax::While => self.infix_sum(summands),
            Syntax::SmtLib => self.prefix_sum(&summands),
        }
    }

    fn infix_sum(&mut self, mut summands: Vec<(Option<Symbol>, &Integer)>) -> fmt::Result {
        // `n - i`, not `-i + n`.
        if let Some(first) = summands
            .iter()
            .position(|(_, factor)| **factor > Integer::ZERO)
        {
            summands[..=first].rotate_right(1);
        }
        for (index, (symbol, factor)) in summands.into_iter().enumerate() {
            let signs = if index == 0 {
                ["", "-"]
            } else {
                [" + ", " - "]
            };
            self.out
                .write_str(signs[usize::from(*factor < Integer::ZERO)])?;
            match (symbol.map(self.name), factor.abs()) {
                (None, size) => size.fmt(self.out)?,
                (Some(name), size) if size.is_one() => name.fmt(self.out)?,
                (Some(name), size) => write!(self.out, "{size} * {name}")?,
            }
        }
        Ok(())
    }

    fn prefix_sum(&mut self, summands: &[(Option<Symbol>, &Integer)]) -> fmt::Result {
        let (open, space, close) = if summands.len() > 1 {
            ("(+", " ", ")")
        } else {
            ("", "", "")
        };
        self.out.write_str(open)?;
        for (symbol, factor) in summands {
            let numeral = fmt::from_fn(|out| match **factor < Integer::ZERO {
                true => write!(out, "(- {})", -*factor),
                false => factor.fmt(out),
            });
            match symbol.map(self.name) {
                None => write!(self.out, "{space}{numeral}")?,
                Some(name) if factor.is_one() => write!(self.out, "{space}{name}")?,
                Some(name) => write!(self.out, "{space}(* {numeral} {name})")?,
            }
        }
        self.out.write_str(close)
    }
}

/// An atom as `x' ⋈ rest`, if it can be solved for a primed variable.
fn solved(atom: &Atom) -> Option<(Symbol, &'static str, Term)> {
    let is_subject = |(symbol, factor): &&(Symbol, Integer)| {
        matches!(symbol, Symbol::Next(_)) && factor.abs().is_one()
    };
    let (subject, factor) = atom.term().monomials().iter().find(is_subject)?;
    // The term is `factor * (subject - rest)`.
    let rest = Term::from(*subject) - atom.term().clone() * factor;
    let (operator, rest) = match (atom.relation(), factor.is_one()) {
        (Relation::Zero, _) => ("==", rest),
        (Relation::NonZero, _) => ("!=", rest),
        (Relation::NonNegative, up) if rest.constant() == factor => {
            (if up { ">" } else { "<" }, rest.linear_part())
        }
        (Relation::NonNegative, up) => (if up { ">=" } else { "<=" }, rest),
        _ => return None,
    };
    Some((*subject, operator, rest))
}
