//! Expressions: constants, and the lists, permutations, records and calls that are made of them.

use super::calls;
use super::cyclotomic::Surd;
use super::lexer::Token;
use super::matrix::EntryRing;
use super::number::Number;
use super::parser::{Parser, Use, make_room};
use super::statement::{holds_generators, record_of};
use super::value::{Term, expected, from_cycles, only_scalars};
use crate::runtime::{self, Error, Result};
use crate::store::Format;

/// The ATLAS needs six levels, and this many fit any stack.
const DEEPEST: usize = 32;

/// The components that a record stands for, the preferred one first.
pub const GENERATOR_COMPONENTS: [&str; 3] = ["generators", "gens", "GeneratorsOfGroup"];

impl Parser {
    fn check_depth(&self, further: usize) -> Result<()> {
        if self.depth + further <= DEEPEST {
            return Ok(());
        }
        Err(Error::Input(format!("expressions may be nested at most {DEEPEST} deep")))
    }

    pub fn expression(&mut self) -> Result<Term> {
        let mut sum = self.signed_product()?;
        // A sign belongs to the product after it.
        while self.sees(b'+') || self.sees(b'-') {
            let (Term::Scalar(before), Term::Scalar(term)) = (sum, self.signed_product()?) else {
                return Err(Error::input("only numbers can be added"));
            };
            sum = Term::Scalar(before.plus(term)?);
        }
        Ok(sum)
    }

    /// An expression whose first name has been taken.
    pub fn expression_from(&mut self, name: &str) -> Result<Term> {
        let start = self.uses.len();
        let first = self.named(name).and_then(|atom| self.power_of(atom))?;
        self.product_from(first, None, start)
    }

    pub fn signed_product(&mut self) -> Result<Term> {
        self.depth += 1;
        self.check_depth(0)?;
        self.allowance.spend(1)?;
        let (start, mut is_negative) = (self.uses.len(), false);
        while self.sees(b'+') || self.sees(b'-') {
            is_negative ^= self.take()? == Token::Symbol(b'-');
        }
        let first = self.power()?;
        let product = self.product_from(first, is_negative.then_some(Number::Integer(-1)), start)?;
        self.depth -= 1;
        Ok(product)
    }

    /// The numbers are multiplied first, so that a list is passed over once. Its uses of variables begin at `start`.
    fn product_from(&mut self, mut value: Term, mut factor: Option<Number>, start: usize) -> Result<Term> {
        while self.sees(b'*') || self.sees(b'/') {
            let is_quotient = self.take()? == Token::Symbol(b'/');
            let scalar = match (self.power()?, &value) {
                (Term::Scalar(scalar), _) if is_quotient => scalar.reciprocal()?,
                (Term::Scalar(scalar), _) => scalar,
                (other, Term::Scalar(scalar)) if !is_quotient => {
                    let scalar = scalar.clone();
                    value = other;
                    scalar
                }
                _ => return Err(only_scalars()),
            };
            factor = Some(if let Some(factor) = factor { factor.times(scalar)? } else { scalar });
        }
        if let Some(factor) = factor {
            if factor.extent() > 1 {
                self.allowance.spend(value.extent().0.saturating_mul(factor.extent()))?;
            }
            if value.is_in_finite_ring() || !factor.is_in_finite_ring() {
                self.uses[start..].iter_mut().for_each(|earlier| earlier.is_whole = false);
            }
            value.scale(&factor)?;
        }
        Ok(value)
    }

    fn power(&mut self) -> Result<Term> {
        self.atom().and_then(|base| self.power_of(base))
    }

    fn power_of(&mut self, base: Term) -> Result<Term> {
        match base {
            Term::Scalar(base) if self.takes(b'^')? => {
                let sign = if self.takes(b'-')? { -1 } else { 1 };
                let power = base.power(self.atom()?.integer()?.saturating_mul(sign))?;
                self.allowance.spend(power.extent() - 1).map(|()| Term::Scalar(power))
            }
            Term::Ring(EntryRing::Cyclotomics(1)) if self.takes_word("mod")? => {
                let modulus = Term::Scalar(self.atom()?.number()?.clone());
                calls::residues(&self.power_of(modulus)?).map(Term::Ring)
            }
            Term::Matrices(..) | Term::Permutations(_) | Term::Ring(_) if self.takes(b'!')? => {
                self.format = Some(Format::Magma);
                calls::coerced(&base, &self.atom()?)
            }
            _ if self.sees(b'^') => Err(only_scalars()),
            _ => Ok(base),
        }
    }

    fn atom(&mut self) -> Result<Term> {
        match self.take()? {
            Token::Integer(number) => Ok(Term::of_integer(number)),
            Token::LargeInteger(number) => Ok(Term::Scalar(Number::of_surds([Surd::rational(number)]))),
            Token::Text(text) => self.allowance.spend(text.len()).map(|()| Term::Text(text.into())),
            Token::Symbol(b'[') => self.items(b']').map(Term::List),
            Token::Symbol(b'(') => self.cycles(),
            Token::Name(name) => self.named(&name),
            other => Err(expected(&format!("a number, a list, a permutation or a name, but found {other}"))),
        }
    }

    /// Up to the symbol `close`, which is taken too.
    pub fn items(&mut self, close: u8) -> Result<Box<[Term]>> {
        let mut items = Vec::new();
        while !self.takes(close)? {
            make_room(&mut items);
            items.push(self.expression()?);
            if self.takes(b'.')? {
                if !self.sees(b'.') {
                    return Err(expected("an exact number, not one with a decimal point"));
                } else if close != b']' || items.len() > 2 {
                    return Err(expected("a range in brackets, with one or two entries before its dots"));
                }
                return self.range(&items);
            } else if close == b'>' && self.takes(b':')? {
                self.remark(|parser| parser.record(close))?;
                break;
            } else if !self.sees(close) && !self.takes(b',')? {
                return Err(self.unexpected(&format!("\",\" or {}", Token::Symbol(close))));
            }
        }
        Ok(items.into())
    }

    /// After its first entries and one of its dots.
    fn range(&mut self, start: &[Term]) -> Result<Box<[Term]>> {
        self.demand(&Token::Symbol(b'.'))?;
        let (first, last) = (i128::from(start[0].integer()?), i128::from(self.expression()?.integer()?));
        self.demand(&Token::Symbol(b']'))?;
        let step = start.get(1).map_or(Ok(first + 1), |second| second.integer().map(i128::from))? - first;
        if step == 0 || (last - first) % step != 0 {
            return Err(expected("a range whose step leads to its last entry"));
        }
        let count = usize::try_from(((last - first) / step + 1).max(0)).unwrap_or(usize::MAX);
        self.allowance.spend(count)?;
        runtime::require(count * size_of::<Term>(), "a list in a file");
        Ok((0..count as i128).map(|i| Term::of_integer((first + i * step) as i64)).collect())
    }

    /// Or one expression in parentheses.
    fn cycles(&mut self) -> Result<Term> {
        let mut cycles = vec![self.items(b')')?];
        while self.takes(b'(')? {
            self.allowance.spend(1)?;
            make_room(&mut cycles);
            cycles.push(self.items(b')')?);
        }
        if let [only] = &mut cycles[..]
            && let [value] = &mut **only
        {
            return Ok(std::mem::replace(value, Term::Remark));
        }
        from_cycles(&cycles, &mut self.allowance).map(Term::made)
    }

    /// What `parse` reads has no bearing on the generators.
    pub fn remark<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Term> {
        let outer = std::mem::replace(&mut self.is_remark, true);
        parse(self)?;
        self.is_remark = outer;
        Ok(Term::Remark)
    }

    fn named(&mut self, name: &str) -> Result<Term> {
        if calls::is_magma(name) && name != "Matrix" {
            self.format = Some(Format::Magma);
        }
        if self.takes(b'<')? {
            return calls::constructor(name, &self.items(b'|')?, &self.items(b'>')?);
        } else if !self.takes(b'(')? {
            return self.variable(name);
        }
        match name {
            "rec" => self.record(b')'),
            "Size" | "Order" => self.remark(|parser| parser.items(b')')),
            _ => calls::function(name, self.items(b')')?),
        }
    }

    /// A copy of a variable, or of an entry of one, or what the name means otherwise.
    fn variable(&mut self, name: &str) -> Result<Term> {
        let place = self.find(name);
        if place.is_none_or(|place| matches!(self.variables[place].value, Term::Record))
            && let Some(component) =
                GENERATOR_COMPONENTS.iter().find_map(|component| self.find(&format!("{name}.{component}")))
        {
            return calls::group([self.copy_of(name, component)?].into());
        }
        if let Some(place) = place {
            return self.copy_of(name, place);
        }
        let record = record_of(name).and_then(|record| self.find(record));
        match record.map(|record| self.copy_of(name, record)).transpose()? {
            Some(Term::Group(generators)) => Ok(Term::List(generators)),
            _ => self.unbound(name),
        }
    }

    fn copy_of(&mut self, name: &str, place: usize) -> Result<Term> {
        let is_indexed = matches!(self.variables[place].value, Term::List(_)) && self.takes(b'[')?;
        let index = if is_indexed { Some(self.index()?) } else { None };
        if !self.is_remark && !matches!(self.variables[place].value, Term::Scalar(_)) {
            make_room(&mut self.uses);
            self.uses.push(Use { place, is_whole: !is_indexed });
            self.variables[place].is_unshared &= is_indexed;
        }
        let whole = &self.variables[place].value;
        let value = match index {
            Some(index) => {
                whole.list()?.get(index).ok_or_else(|| no_value(&format!("{name}[{}]", index + 1)))?
            }
            None => whole,
        };
        let (entries, depth) = value.extent();
        if depth > 0 {
            self.check_depth(depth)?;
            runtime::require(entries * size_of::<Term>(), "a list in a file");
        }
        self.allowance.spend(entries - 1)?;
        Ok(value.clone())
    }

    /// After its bracket. It counts from 0.
    pub fn index(&mut self) -> Result<usize> {
        let index = self.expression()?.positive()? - 1;
        self.demand(&Token::Symbol(b']')).map(|()| index)
    }

    fn unbound(&self, name: &str) -> Result<Term> {
        let field = name
            .strip_suffix(".1")
            .and_then(|field| self.find(field))
            .map(|place| &self.variables[place].value);
        let generator =
            if let Some(Term::Ring(ring)) = field { ring.generator() } else { self.field_generator.clone() };
        generator.map(Term::Scalar).or_else(|| calls::constant(name)).ok_or_else(|| no_value(name))
    }

    /// The components up to the symbol `close`. A record stands for its generators.
    /// If it has none, its new permutations and matrices count as if each were assigned.
    fn record(&mut self, close: u8) -> Result<Term> {
        let (mut generators, mut others) = (None, Vec::new());
        while !self.takes(close)? {
            let name = self.name()?;
            self.demand(&Token::Assign)?;
            if !GENERATOR_COMPONENTS.contains(&name.as_str()) {
                let is_new = !matches!(&self.next, Token::Name(name) if self.find(name).is_some());
                let (line, outer) = (self.line(), std::mem::replace(&mut self.is_remark, true));
                let value = self.expression()?;
                self.is_remark = outer;
                others.extend((is_new && !outer && holds_generators(&value)).then_some((name, value, line)));
            } else if generators.replace(self.expression()?).is_some() {
                return Err(Error::input("a record has two lists of generators"));
            }
            if !self.sees(close) {
                self.demand(&Token::Symbol(b','))?;
            }
        }
        if let Some(generators) = generators {
            return calls::group([generators].into());
        }
        others.into_iter().try_for_each(|(name, value, line)| self.keep(&name, value, line).map(|_| ()))?;
        Ok(Term::Record)
    }
}

fn no_value(name: &str) -> Error {
    Error::Input(format!("{name:.40} has no value"))
}
