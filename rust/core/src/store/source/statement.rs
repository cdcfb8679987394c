//! Statements, and which of their values a file stands for.

use super::calls;
use super::lexer::Token;
use super::parser::{Parser, Variable, at_line};
use super::value::{Term, expected};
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
        let object =
            |variable: &&Variable| variable.value.object().map_err(|error| at_line(variable.line, error));
        let unused = || self.variables.iter().filter(|variable| !variable.is_used);
        match Vec::from_iter(unused().filter(|variable| matches!(variable.value, Term::Group(_))))[..] {
            [] => {}
            [group] => return object(&group),
            [first, second, ..] => {
                return Err(Error::Input(format!(
                    "it holds two groups, {:.40} and {:.40}",
                    first.name, second.name
                )));
            }
        }
        let (flat, nested): (Vec<_>, Vec<_>) = unused()
            .filter(|variable| matches!(variable.value, Term::List(_) | Term::Made(_)))
            .partition(|variable| is_flat(&variable.value));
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
        values.into_iter().try_for_each(|value| self.keep_bare(value, line)).map(|()| true)
    }

    pub fn keep_bare(&mut self, value: Term, line: u64) -> Result<()> {
        // No remark stands alone, so a list of numbers here was meant as a generator.
        if is_flat(&value) {
            return Err(expected("a permutation or a matrix"));
        }
        self.keep(&format!("the one in line {line}"), value, line).map(|_| ())
    }

    fn names(&mut self) -> Result<String> {
        let first = self.name()?;
        while self.takes(b',')? {
            self.name()?;
        }
        Ok(first)
    }

    fn assignment(&mut self, name: &str) -> Result<()> {
        let start = self.places.0;
        let mut generator = None;
        if self.takes(b'<')? {
            generator = Some(self.names()?);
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
        let (is_new_list, value) = (self.sees(b'['), self.expression()?);
        if let (Some(generator), Term::Ring(ring)) = (generator, &value)
            && let Some(root) = ring.generator()
        {
            self.bind(&generator, Term::Scalar(root), start.line)?;
        }
        if let Some((record, "generators")) = name.rsplit_once('.') {
            return self.bind(record, calls::group([value].into())?, start.line).map(|_| ());
        }
        let place = self.bind(name, value, start.line)?;
        self.variables[place].is_own_list = is_new_list;
        Ok(())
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
        let place = self.find(name).filter(|&place| self.variables[place].is_own_list);
        let Some(Variable { value: Term::List(list), is_used, .. }) =
            place.map(|place| &mut self.variables[place])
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
        (*list, *is_used) = (items.into(), false);
        Ok(())
    }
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
