//! The table of operations: how one is entered, found and listed.

use std::collections::BTreeMap;

use hugegrp_arith::runtime::{Error, Result};

use crate::options::Options;
use crate::value::Value;

/// The type of a first argument, by which operations of one name are told apart.
pub trait Subject: 'static {
    const NAME: &str;

    /// What `run` makes of `value`, if that has this type.
    fn with<R>(value: &Value, run: impl FnOnce(&Self) -> R) -> Option<R>
    where
        Self: Sized,
    {
        value.downcast().map(run)
    }
}

/// What an operation has beside the arguments that it needs.
pub struct Call<'a> {
    pub options: &'a mut Options,
    /// The last argument, where that may be left out.
    pub optional: Option<&'a Value>,
}

/// `None` if the first argument has another type.
type Run = Box<dyn Fn(&[Value], Call) -> Option<Result<Value>> + Send + Sync>;

pub struct Operation {
    arguments: Vec<&'static str>,
    optional: Option<&'static str>,
    result: &'static str,
    run: Run,
}

impl Operation {
    /// Lets it take one more argument.
    pub fn and_perhaps(&mut self, argument: &'static str) {
        self.optional = Some(argument);
    }

    fn signature(&self) -> String {
        let optional = self.optional.map(|argument| format!("and perhaps {argument}"));
        Vec::from_iter(self.arguments.iter().map(|&argument| argument.into()).chain(optional)).join(", ")
    }
}

#[derive(Default)]
pub struct Table(BTreeMap<&'static str, Vec<Operation>>);

impl Table {
    /// `arguments` and `result` are the words of the reference.
    pub fn add<const N: usize>(
        &mut self,
        name: &'static str,
        arguments: [&'static str; N],
        result: &'static str,
        run: fn(&[Value; N], Call) -> Result<Value>,
    ) -> &mut Operation {
        let run = Box::new(move |values: &[Value], call: Call| Some(run(values.try_into().ok()?, call)));
        self.push(name, Operation { arguments: arguments.into(), optional: None, result, run })
    }

    /// Likewise with a first argument of the type `S` before the others.
    pub fn add_for<S: Subject, const N: usize>(
        &mut self,
        name: &'static str,
        arguments: [&'static str; N],
        result: &'static str,
        run: fn(&S, &[Value; N], Call) -> Result<Value>,
    ) -> &mut Operation {
        let run = Box::new(move |values: &[Value], call: Call| {
            let rest = values[1..].try_into().ok()?;
            S::with(&values[0], |subject| run(subject, rest, call))
        });
        let arguments = [S::NAME].into_iter().chain(arguments).collect();
        self.push(name, Operation { arguments, optional: None, result, run })
    }

    fn push(&mut self, name: &'static str, operation: Operation) -> &mut Operation {
        let all = self.0.entry(name).or_default();
        all.push(operation);
        all.last_mut().expect("there is one now")
    }

    pub fn call(&self, name: &str, values: &[Value], options: &mut Options) -> Result<Value> {
        let all = self.0.get(name).ok_or_else(|| Error::Input(format!("there is no operation {name}")))?;
        for operation in all {
            if let Some((needed, more)) = values.split_at_checked(operation.arguments.len())
                && more.len() <= usize::from(operation.optional.is_some())
                && let Some(answer) = (operation.run)(needed, Call { options, optional: more.first() })
            {
                return answer;
            }
        }
        let signatures = distinct(all.iter().map(|operation| format!("({})", operation.signature())));
        Err(Error::Input(format!(
            "the arguments of the operation {name} must be {}",
            signatures.join(" or ")
        )))
    }

    /// The rows of a table in Markdown.
    pub fn reference(&self) -> Vec<String> {
        let row = |name, operation: &Operation| {
            format!("| `{name}` | {} | {} |", operation.signature(), operation.result)
        };
        distinct(self.0.iter().flat_map(|(name, all)| all.iter().map(move |operation| row(name, operation))))
    }
}

/// Matrices and permutations enter the same operation twice.
fn distinct(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for line in lines {
        if !kept.contains(&line) {
            kept.push(line);
        }
    }
    kept
}
