//! Named methods, and the one loop that tries them.
//!
//! Each question, such as an order or a centralizer, has a table of methods with the cheapest first. Every attempt
//! is logged with its outcome and its time. A job may force one method by its name.

use std::cell::RefCell;
use std::time::Instant;

use super::job::{forget_phase, log, take_forced_method};
use super::{Error, Result};

/// How an attempt ends. An error ends the whole question instead.
pub enum Outcome<A> {
    Done(A),
    /// The method cannot answer this question.
    NotApplicable,
    /// It has found nothing this time, but may in a later round.
    Failed,
    /// It would need too much time or memory. This is the error if no other method answers.
    OutOfReach(Error),
}

impl<A> From<Option<A>> for Outcome<A> {
    fn from(answer: Option<A>) -> Self {
        answer.map_or(Self::NotApplicable, Self::Done)
    }
}

/// One way to find an answer `A` to a question `Q`, which also keeps what the methods learn.
pub struct Method<Q, A> {
    pub name: &'static str,
    /// Whether the method is worth its cost here. No answer depends on this, and a forced method is not asked.
    pub pays: fn(&mut Q) -> Result<bool>,
    pub run: fn(&mut Q) -> Result<Outcome<A>>,
}

/// For [`Method::pays`].
pub fn always<Q>(_question: &mut Q) -> Result<bool> {
    Ok(true)
}

/// The methods that may still answer one question.
pub struct Table<Q, A> {
    topic: &'static str,
    methods: Vec<Method<Q, A>>,
    forced: Option<String>,
    refusal: Option<Error>,
}

impl<Q, A> Table<Q, A> {
    /// If the job forces a method for this `topic`, its first such table has only that one.
    pub fn new(topic: &'static str, methods: impl Into<Vec<Method<Q, A>>>) -> Self {
        let (mut methods, forced) = (methods.into(), take_forced_method(topic));
        methods.retain(|method| forced.as_ref().is_none_or(|name| name == method.name));
        let unknown = forced.as_ref().filter(|_| methods.is_empty());
        let refusal = unknown.map(|name| Error::Input(format!("there is no method {name} for this {topic}")));
        Self { topic, methods, forced, refusal }
    }

    /// Tries each method that pays, in order, until one answers. Those that never will are dropped.
    /// `None` means that none has answered in this round. An error of a method is returned at once.
    pub fn round(&mut self, question: &mut Q) -> Result<Option<A>> {
        for method in std::mem::take(&mut self.methods) {
            if self.forced.is_none() && !(method.pays)(question)? {
                self.methods.push(method);
                continue;
            }
            match attempt(self.topic, method.name, || (method.run)(question))? {
                Outcome::Done(answer) => return Ok(Some(answer)),
                Outcome::NotApplicable => {}
                Outcome::Failed => self.methods.push(method),
                Outcome::OutOfReach(refusal) => self.refusal = Some(refusal),
            }
        }
        Ok(None)
    }

    /// The answer of one round. Fails with [`Self::refusal`] if there is none.
    pub fn answer(mut self, question: &mut Q) -> Result<A> {
        self.round(question)?.ok_or_else(|| self.refusal())
    }

    /// Why no method has answered: the last [`Outcome::OutOfReach`] if there was one.
    /// Otherwise it is [`Error::Input`] if a method was forced, and [`Error::Internal`] if not.
    pub fn refusal(self) -> Error {
        self.refusal.unwrap_or_else(|| match self.forced {
            Some(name) => Error::Input(format!("the forced method {name} finds no {} here", self.topic)),
            None => Error::Internal(format!("no method has found the {}", self.topic)),
        })
    }
}

thread_local! {
    /// The topics and names of the attempts under way, the outermost first. A job that is stopped leaves them here.
    static RUNNING: RefCell<Vec<[&'static str; 2]>> = const { RefCell::new(Vec::new()) };
}

/// Runs one method, and logs it after the methods that it calls.
pub fn attempt<A>(
    topic: &'static str,
    name: &'static str,
    run: impl FnOnce() -> Result<Outcome<A>>,
) -> Result<Outcome<A>> {
    let (started, outer) = (Instant::now(), depth());
    RUNNING.with_borrow_mut(|running| running.push([topic, name]));
    forget_phase();
    let outcome = run();
    RUNNING.with_borrow_mut(|running| running.truncate(outer));
    forget_phase();
    log(|| {
        let verdict = match &outcome {
            Ok(Outcome::Done(_)) => "done",
            Ok(Outcome::NotApplicable) => "not applicable",
            Ok(Outcome::Failed) => "failed this time",
            Ok(Outcome::OutOfReach(_)) | Err(Error::OutOfReach(_) | Error::Memory { .. }) => "out of reach",
            Err(_) => "error",
        };
        format!("{topic} by {name}: {verdict}, {:.3} s", started.elapsed().as_secs_f64())
    });
    outcome
}

/// As [`attempt`], where there is no choice and the method always answers.
pub fn only<A>(topic: &'static str, name: &'static str, run: impl FnOnce() -> Result<A>) -> Result<A> {
    match attempt(topic, name, || run().map(Outcome::Done))? {
        Outcome::Done(answer) => Ok(answer),
        _ => unreachable!("there is no other outcome"),
    }
}

pub(super) fn depth() -> usize {
    RUNNING.with_borrow(Vec::len)
}

/// The topic and the name of the innermost attempt that a stopped job has left. It forgets them all.
pub(super) fn take_unfinished() -> Option<[&'static str; 2]> {
    RUNNING.take().pop()
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};
    use std::time::Duration;

    use super::*;
    use crate::runtime::{self, Host, Settings};

    struct Log(Arc<Mutex<Vec<String>>>);

    impl Host for Log {
        fn wants_notes(&self) -> bool {
            true
        }

        fn note(&self, line: &str) {
            self.0.lock().unwrap().push(line.split(',').next().unwrap().into());
        }
    }

    fn table() -> Table<u32, u32> {
        let lucky = |tries: &mut u32| {
            *tries += 1;
            attempt("part", "inner", || Ok(if *tries < 2 { Outcome::Failed } else { Outcome::Done(7) }))
        };
        let far = |_: &mut u32| Ok(Outcome::OutOfReach(Error::OutOfReach("too far".into())));
        Table::new(
            "number",
            [
                Method { name: "slow", pays: |_| Ok(false), run: |_| Ok(Outcome::Done(1)) },
                Method { name: "unfit", pays: always, run: |_| Ok(Outcome::NotApplicable) },
                Method { name: "far", pays: always, run: far },
                Method { name: "lucky", pays: always, run: lucky },
            ],
        )
    }

    #[test]
    fn only_failed_methods_are_tried_again_and_all_are_logged() {
        let (lines, mut tries) = (Arc::default(), 0);
        let rounds = runtime::run(Settings::default(), Log(Arc::clone(&lines)), || {
            let mut table = table();
            Ok([table.round(&mut tries)?, table.round(&mut tries)?])
        });
        assert_eq!(rounds, Ok([None, Some(7)]));
        assert_eq!(
            *lines.lock().unwrap(),
            [
                "number by unfit: not applicable",
                "number by far: out of reach",
                "  part by inner: failed this time",
                "number by lucky: failed this time",
                "  part by inner: done",
                "number by lucky: done"
            ]
        );
        assert_eq!(table().answer(&mut 0), Err(Error::OutOfReach("too far".into())));
    }

    #[test]
    fn a_forced_method_runs_alone_and_once() {
        let forcing = |name: &str| Settings { forced_method: Some(name.into()), ..Settings::default() };
        let twice = || Ok([table().answer(&mut 1)?, table().answer(&mut 1)?]);
        assert_eq!(runtime::run(forcing("number:slow"), (), twice), Ok([1, 7]));
        let refusal = Error::input("the forced method unfit finds no number here");
        assert_eq!(runtime::run(forcing("number:unfit"), (), twice), Err(refusal));
        let unknown = Error::input("there is no method luky for this number");
        assert_eq!(runtime::run(forcing("number:luky"), (), twice), Err(unknown));
    }

    #[test]
    fn a_timeout_names_the_method_and_its_phase() {
        let settings = Settings { time_limit: Some(Duration::from_millis(500)), ..Settings::default() };
        let endless = || -> Result<Outcome<()>> {
            loop {
                runtime::progress("counting sheep", 3, Some(1000));
            }
        };
        let error = runtime::run(settings, (), || attempt("number", "patience", endless)).err().unwrap();
        assert_eq!(
            error.to_string(),
            "the time limit of 0.5 s has passed, while finding the number by patience (counting sheep: 3 of about 1000)"
        );
    }
}
