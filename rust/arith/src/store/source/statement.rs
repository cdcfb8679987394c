//! Statements, and which of their values a file stands for.

use super::calls;
use super::expression::GENERATOR_COMPONENTS;
use super::lexer::Token;
use super::parser::{Parser, Variable, assigned_twice, at_line};
use super::value::{Term, expected, only_scalars};
use crate::runtime::{Error, Result};
use crate::store::rows::Shape;
use crate::store::{Format, Object};

impl Parser {
    pub fn file(mut self) -> Result<Option<(Format, Object)>> {
        let returned = self.statements();
        let Some(format) = self.format else { return Ok(None) };
        let object = match returned.map_err(|error| at_line(self.line(), error))? {
            Some(value) => value.object().map_err(|error| at_line(self.line(), error))?,
            None => self.assigned()?,
        };
        Ok(Some((format, object)))
    }

    /// The one group, or else all permutations and matrices that are not part of something else.
    fn assigned(&self) -> Result<Object> {
        let mut is_consumed = vec![false; self.variables.len()];
        self.uses.iter().for_each(|found| is_consumed[found.place] |= found.is_whole);
        let unused = || self.variables.iter().zip(&is_consumed).filter(|(_, used)| !**used).map(|(x, _)| x);
        match Vec::from_iter(unused().filter(|variable| is_group(variable)))[..] {
            [] => {}
            [Variable { value: group @ Term::Group(_), line, .. }] => {
                return group.object().map_err(|error| at_line(*line, error));
            }
            [Variable { value, line, .. }] => {
                let group = calls::group([value.clone()].into());
                return group.and_then(|group| group.object()).map_err(|error| at_line(*line, error));
            }
            [first, second, ..] => {
                return Err(Error::Input(format!(
                    "it holds two groups, {:.40} and {:.40}",
                    first.name, second.name
                )));
            }
        }
        let changed = self.uses.iter().filter(|found| !is_consumed[found.place]);
        if let Some(Variable { name, line, .. }) = changed
            .map(|found| &self.variables[found.place])
            .find(|variable| holds_generators(&variable.value))
        {
            return Err(Error::Input(format!(
                "line {line}: {name:.40} is used in part or multiplied, so it may or may not be meant as a generator; \
                 list the generators in Group(...)"
            )));
        }
        let object =
            |variable: &&Variable| variable.value.object().map_err(|error| at_line(variable.line, error));
        let nested = Vec::from_iter(unused().filter(|variable| holds_generators(&variable.value)));
        let flat = Vec::from_iter(unused().filter(|variable| is_flat(&variable.value)));
        let all = nested.iter().map(object).collect::<Result<Vec<_>>>()?;
        let Some(first) = all.first().and_then(|object| object.items().first()) else {
            return Err(Error::input("it assigns no permutation and no matrix"));
        };
        match flat.iter().find(|variable| could_be_generator(&variable.value, first)) {
            Some(variable) => {
                Err(at_line(variable.line, expected("a permutation or a matrix, not a list of its entries")))
            }
            None => Ok(Object::of_several(all)),
        }
    }

    /// What the file returns, if it does.
    fn statements(&mut self) -> Result<Option<Term>> {
        let mut returned = None;
        self.take()?;
        while self.next != Token::End && returned.is_none() {
            if self.bare_value()? {
                while self.takes(b';')? || self.takes(b',')? {}
                continue;
            }
            let line = self.places.1.line;
            match self.name()?.as_str() {
                "local" => self.names().map(|_| ())?,
                "print" => self.remark(Self::expression).map(|_| ())?,
                "return" => {
                    self.format.get_or_insert(Format::Gap);
                    returned = Some(self.expression()?);
                }
                name if self.printed_group(name)? => continue,
                name if calls::makes_generators(name) && self.next != Token::Assign => {
                    self.format.get_or_insert(Format::Gap);
                    let value = self.expression_from(name)?;
                    self.keep_bare(value, line)?;
                    while self.takes(b';')? || self.takes(b',')? {}
                    continue;
                }
                name if calls::names_a_group(name) && self.sees(b'(') => {
                    self.format.get_or_insert(Format::Gap);
                    return Err(Error::Input(format!(
                        "{name}(...) names a group, but gives no generators; print GeneratorsOfGroup of it"
                    )));
                }
                name if calls::is_remark(name) && self.takes(b'(')? => {
                    self.remark(|parser| parser.items(b')')).map(|_| ())?
                }
                "Add" if self.takes(b'(')? => self.addition()?,
                name if self.find(name).is_some() && self.takes(b'[')? => self.entry_assignment(name)?,
                name => self.assignment(name)?,
            }
            self.demand(&Token::Symbol(b';'))?;
            while self.takes(b';')? {}
        }
        self.demand(&Token::End).map(|()| returned)
    }

    /// Takes a list, or permutations, if they stand in place of a statement.
    fn bare_value(&mut self) -> Result<bool> {
        if !self.sees(b'[') && !self.sees(b'(') {
            return Ok(false);
        }
        self.format.get_or_insert(Format::Gap);
        let line = self.places.1.line;
        let values = if self.sees(b'[') { vec![self.expression()?] } else { self.lines_of_cycles()? };
        if self.sees(b'*') || self.sees(b'^') {
            return Err(only_scalars());
        }
        values.into_iter().try_for_each(|value| self.keep_bare(value, line)).map(|()| true)
    }

    pub fn keep_bare(&mut self, value: Term, line: u64) -> Result<()> {
        // No remark stands alone, so a list of numbers here was meant as a generator.
        if is_flat(&value) {
            return Err(expected("a permutation or a matrix"));
        }
        self.keep(&format!("the one in line {line}"), value, line).map(|_| ())
    }

    fn names(&mut self) -> Result<Vec<String>> {
        let mut names = vec![self.name()?];
        while self.takes(b',')? {
            self.allowance.spend(16)?;
            names.push(self.name()?);
        }
        Ok(names)
    }

    fn assignment(&mut self, name: &str) -> Result<()> {
        let start = self.places.0;
        let mut generators = Vec::new();
        if self.takes(b'<')? {
            generators = self.names()?;
            self.demand(&Token::Symbol(b'>'))?;
        }
        if self.next != Token::Assign {
            self.places.0 = start;
            return Err(Error::Input(format!(
                "expected an assignment, but found \"{name:.40}\": a file of generators is parsed, and never run"
            )));
        }
        self.format.get_or_insert(Format::Gap);
        self.take()?;
        let is_new = self.sees(b'[') || matches!(&self.next, Token::Name(name) if name == "rec");
        let value = self.expression()?;
        // Magma gives these names to the generators of the value.
        generators.iter().for_each(|generator| self.unbind(generator));
        if let (Some(generator), Term::Ring(ring)) = (generators.first(), &value)
            && let Some(root) = ring.generator()
        {
            self.bind(generator, Term::Scalar(root), start.line)?;
        }
        self.check_record(name)?;
        let place = self.bind(name, value, start.line)?;
        self.variables[place].is_unshared = is_new;
        Ok(())
    }

    /// Before `name` is assigned: if it is the generators of a record, that must have none yet, and no other name.
    fn check_record(&self, name: &str) -> Result<()> {
        let Some(record) = record_of(name) else { return Ok(()) };
        match self.find(record).map(|place| &self.variables[place]) {
            None | Some(Variable { value: Term::Record, is_unshared: true, .. }) => Ok(()),
            Some(Variable { value: Term::Record, .. }) => {
                Err(Error::Input(format!("{record:.40} is changed, but another value may share it")))
            }
            Some(_) => Err(assigned_twice(name)),
        }
    }

    /// `Add(list, value)`, after its parenthesis.
    fn addition(&mut self) -> Result<()> {
        let name = self.name()?;
        self.demand(&Token::Symbol(b','))?;
        let value = self.expression()?;
        self.demand(&Token::Symbol(b')'))?;
        self.set_entry(&name, None, value)
    }

    /// `list[index] := value`, after its bracket.
    fn entry_assignment(&mut self, name: &str) -> Result<()> {
        let index = self.index()?;
        self.demand(&Token::Assign)?;
        let value = self.expression()?;
        self.set_entry(name, Some(index), value)
    }

    /// With no index, a new last entry.
    fn set_entry(&mut self, name: &str, index: Option<usize>, value: Term) -> Result<()> {
        let place = self.find(name).filter(|&place| self.variables[place].is_unshared);
        let Some(Variable { value: Term::List(list), .. }) = place.map(|place| &mut self.variables[place])
        else {
            return Err(Error::Input(format!(
                "{name:.40} is changed, but is no list, or another value may share it"
            )));
        };
        let mut items = std::mem::take(list).into_vec();
        match index.unwrap_or(items.len()) {
            index if index < items.len() => items[index] = value,
            index if index == items.len() => items.push(value),
            _ => return Err(Error::Input(format!("the entries of {name:.40} must be assigned in order"))),
        }
        *list = items.into();
        Ok(())
    }
}

/// The record whose generators have this name.
pub fn record_of(name: &str) -> Option<&str> {
    let (record, component) = name.rsplit_once('.')?;
    GENERATOR_COMPONENTS.contains(&component).then_some(record)
}

fn is_group(variable: &Variable) -> bool {
    matches!(variable.value, Term::Group(_)) || record_of(&variable.name).is_some()
}

pub fn holds_generators(value: &Term) -> bool {
    matches!(value, Term::List(_) | Term::Made(_)) && !is_flat(value)
}

/// Whether it is a list with no list or generator in it, such as a vector or some orders.
fn is_flat(value: &Term) -> bool {
    value.list().is_ok_and(|items| {
        items.iter().all(|item| matches!(item, Term::Scalar(_) | Term::Text(_) | Term::Remark))
    })
}

/// Whether a flat list might be meant as a generator like `model`: as its images, or as its entries.
fn could_be_generator(list: &Term, model: &Object) -> bool {
    let dimension = match model {
        Object::Matrix(matrix) => Shape::of(matrix).columns,
        Object::Integers(rows) | Object::Residues(_, rows) => rows.len(),
        Object::Cyclotomics(rows) => rows.len(),
        _ => return matches!(list.permutation(), Ok(Object::Permutation(p)) if p.least_degree() > 0),
    };
    list.list().is_ok_and(|entries| entries.len() == dimension * dimension)
}
