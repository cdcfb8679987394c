//! What GAP and Magma print for people to read, where the layout says how the generators are told apart.

use rustc_hash::FxHashSet;

use super::calls;
use super::lexer::{Place, Token};
use super::matrix::{EntryRing, matrix};
use super::parser::{Parser, make_room};
use super::value::{Term, expected, from_cycles};
use crate::runtime::{Error, Result};
use crate::store::Format;

/// GAP wraps a line at this column, or at the end of a cycle not far before it.
const GAP_LINE_WIDTH: u64 = 76;
/// The lengths of a line that it has wrapped between two cycles.
const GAP_WRAPPED: std::ops::RangeInclusive<u64> = 56..=80;
/// Nobody wraps a line that is shorter.
const SHORTEST_WRAPPED: u64 = 40;

/// The cycles that begin in one line, or in the lines that those run over.
struct Line {
    cycles: Vec<Box<[Term]>>,
    /// Of its first parenthesis, of the end of its first cycle, and of its last parenthesis.
    places: [Place; 3],
}

impl Line {
    fn points(&self) -> impl Iterator<Item = i64> {
        self.cycles.iter().flatten().filter_map(|point| point.integer().ok())
    }

    fn first_point_of(cycle: Option<&[Term]>) -> Option<i64> {
        cycle?.first()?.integer().ok()
    }

    /// Whether GAP could have wrapped a permutation between `self` and `next`: it sorts the cycles, and fills its lines.
    fn could_wrap_into(&self, next: &Self) -> bool {
        let [start, first_end, _] = next.places;
        let did_not_fit =
            first_end.line > start.line || self.places[2].column + first_end.column > GAP_LINE_WIDTH;
        let last = self.cycles.last().map(|cycle| &**cycle);
        did_not_fit
            && GAP_WRAPPED.contains(&self.places[2].column)
            && Self::first_point_of(last) < Self::first_point_of(next.cycles.first().map(|cycle| &**cycle))
    }
}

impl Parser {
    /// Permutations with nothing but line ends between them. A long one may take several lines.
    pub fn lines_of_cycles(&mut self) -> Result<Vec<Term>> {
        let mut lines = Vec::new();
        while self.sees(b'(') {
            make_room(&mut lines);
            lines.push(self.line_of_cycles()?);
        }
        let mut seen = FxHashSet::default();
        let is_one_expression = self.sees(b';') || self.sees(b',');
        if is_one_expression && lines.iter().flat_map(Line::points).all(|point| seen.insert(point)) {
            return self.permutation_of(lines).map(|x| vec![x]);
        }
        let (mut permutations, mut current, mut largest) = (Vec::new(), Vec::<Line>::new(), 0);
        seen.clear();
        for line in lines {
            if let (Some(first), Some(last)) = (current.first(), current.last()) {
                let is_indented = line.places[0].column > first.places[0].column;
                let is_short = last.places[2].column < SHORTEST_WRAPPED;
                let is_apart = line.points().any(|point| seen.contains(&point))
                    || (is_short && !is_indented)
                    || last.places[2].line + 1 < line.places[0].line
                    || (self.format == Some(Format::Magma) && first.places[0].column > 1);
                let is_interleaved = line.points().next().is_some_and(|point| point < largest);
                let is_wrapped =
                    (is_indented && !is_short) || (is_interleaved && last.could_wrap_into(&line));
                if is_apart && (is_short || !is_indented) {
                    permutations.push(self.permutation_of(std::mem::take(&mut current))?);
                    seen.clear();
                    largest = 0;
                } else if !is_wrapped {
                    self.places.0 = line.places[0];
                    return Err(Error::input(
                        "this may begin a new permutation, or continue the last; end each permutation with a semicolon",
                    ));
                }
            }
            seen.extend(line.points());
            largest = line.points().fold(largest, i64::max);
            current.push(line);
        }
        permutations.push(self.permutation_of(current)?);
        Ok(permutations)
    }

    fn line_of_cycles(&mut self) -> Result<Line> {
        let mut line = Line { cycles: Vec::new(), places: [self.places.1; 3] };
        while (line.cycles.is_empty() || self.places.0.line == self.places.1.line) && self.takes(b'(')? {
            self.allowance.spend(1)?;
            make_room(&mut line.cycles);
            line.cycles.push(self.items(b')')?);
            line.places[if line.cycles.len() == 1 { 1 } else { 2 }..].fill(self.places.0);
        }
        Ok(line)
    }

    fn permutation_of(&mut self, lines: Vec<Line>) -> Result<Term> {
        let cycles = Vec::from_iter(lines.into_iter().flat_map(|line| line.cycles));
        from_cycles(&cycles, &mut self.allowance).map(Term::made)
    }

    /// Takes a group as Magma prints it, if one begins with the word `first`.
    pub fn printed_group(&mut self, first: &str) -> Result<bool> {
        let line = self.line();
        let is_of_permutations = ["Permutation", "Symmetric"].contains(&first) && self.takes_word("group")?;
        let is_of_matrices = first == "MatrixGroup" && self.takes(b'(')?;
        if !is_of_permutations && !is_of_matrices {
            return Ok(false);
        }
        self.format = Some(Format::Magma);
        let generators =
            if is_of_permutations { self.printed_permutations()? } else { self.printed_matrices()? };
        if generators.is_empty() {
            return Err(self.unexpected("the generators of the group"));
        }
        self.keep_bare(Term::Group(generators.into()), line).map(|()| true)
    }

    /// Passes over an order, such as `7920 = 2^4 * 3^2 * 5 * 11`.
    fn skip_order(&mut self) -> Result<()> {
        while matches!(
            self.next,
            Token::Integer(_) | Token::LargeInteger(_) | Token::Symbol(b'=' | b'^' | b'*')
        ) {
            self.take()?;
        }
        Ok(())
    }

    fn printed_permutations(&mut self) -> Result<Vec<Term>> {
        while !self.takes_word("cardinality")? {
            self.name()?;
        }
        let Token::Integer(degree) = self.take()? else { return Err(expected("the degree")) };
        let (parent, mut generators) =
            (Term::Permutations(Term::of_integer(degree).positive()? as u32), Vec::new());
        if self.takes_word("Order")? {
            self.skip_order()?;
        }
        loop {
            if self.takes_word("Id")? {
                self.demand(&Token::Symbol(b'('))?;
                self.name()?;
                self.demand(&Token::Symbol(b')'))?;
                generators.push(self.permutation_of(Vec::new())?);
            } else if self.sees(b'(') {
                generators.extend(self.lines_of_cycles()?);
            } else {
                return generators.iter().map(|x| calls::coerced(&parent, x)).collect();
            }
        }
    }

    fn printed_matrices(&mut self) -> Result<Vec<Term>> {
        let dimension = self.expression()?.positive()?;
        self.demand(&Token::Symbol(b','))?;
        let ring = if self.takes_word("Integer")? || self.takes_word("Rational")? {
            self.name().map(|_| EntryRing::Cyclotomics(1))?
        } else if let Term::Ring(ring) = self.expression()? {
            ring
        } else {
            return Err(expected("a ring"));
        };
        self.demand(&Token::Symbol(b')'))?;
        if self.takes_word("of")? && self.takes_word("order")? {
            self.skip_order()?;
        }
        self.demand(&Token::Name("Generators".into()))?;
        self.demand(&Token::Symbol(b':'))?;
        self.field_generator = ring.generator();
        let mut generators = Vec::new();
        while self.sees(b'[') {
            let rows = (0..dimension).map(|_| self.printed_row(dimension)).collect::<Result<Vec<_>>>()?;
            generators.push(Term::made(matrix(&ring, &Vec::from_iter(rows.iter().map(Vec::as_slice)))?));
        }
        self.field_generator = None;
        Ok(generators)
    }

    /// Only white space stands between its entries, so a minus is a sign.
    fn printed_row(&mut self, length: usize) -> Result<Vec<Term>> {
        self.demand(&Token::Symbol(b'['))?;
        let row = (0..length).map(|_| self.signed_product()).collect::<Result<_>>()?;
        self.demand(&Token::Symbol(b']')).map(|()| row)
    }
}
