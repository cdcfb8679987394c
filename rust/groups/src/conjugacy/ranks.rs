//! Tadpoles on several ranks. Rank 0 runs the job and keeps the landmarks; the others learn the
//! rule of the walk and then run their share of its tasks.

use serde::{Deserialize, Serialize};

use super::bias::{Biased, Prefixed};
use super::walker::{Advance, Replay, Stepper, Task};
use crate::action::Element;
use crate::runtime::{self, Team};

/// The kinds of message that are no [`Task::KIND`].
const DISMISSAL: u64 = 0;
const RULE: u64 = u64::MAX;

fn encode(kind: u64, content: &impl Serialize) -> Vec<u64> {
    let bytes = postcard::to_stdvec(content).expect("a message can be written");
    [vec![kind], bytemuck::pod_collect_to_vec(&bytes)].concat()
}

fn decode<T: for<'a> Deserialize<'a>>(message: &[u64]) -> T {
    postcard::from_bytes(bytemuck::cast_slice(&message[1..])).expect("all ranks run the same program")
}

struct TeamStepper<E: Prefixed>(Biased<E>, Team);

impl<E: Prefixed> Stepper<E> for TeamStepper<E> {
    fn step(&self, point: &mut Vec<u64>, hash: u64) -> &E {
        self.0.step(point, hash)
    }

    fn cost(&self) -> f64 {
        self.0.cost()
    }

    fn team(&self) -> Team {
        self.1.clone()
    }
}

/// Biased steps that the whole team of the job knows, and it then forgets any earlier ones.
pub(super) fn teach<E: Prefixed>(conjugators: Vec<E>, seed: u64) -> Box<dyn Stepper<E>> {
    let team = Team::current();
    if team.size() > 1 {
        let rule = encode(RULE, &(seed, conjugators.iter().map(E::to_point).collect::<Vec<_>>()));
        team.exchange_messages(&vec![rule; team.size()]);
    }
    Box::new(TeamStepper(Biased::new(conjugators, &mut runtime::rng(seed)), team))
}

fn run_all<E: Element, T: Task>(tasks: &[&T], stepper: &dyn Stepper<E>, model: &E) -> Vec<T::Report> {
    let cost = tasks.iter().map(|task| task.steps() as f64).sum::<f64>() * stepper.cost();
    runtime::map_costing(tasks.len(), cost, |i| tasks[i].run(stepper, model))
}

/// The reports of `tasks`, which the ranks take in turn.
pub(super) fn share<E: Element, T: Task>(tasks: &[T], stepper: &dyn Stepper<E>, model: &E) -> Vec<T::Report> {
    let team = stepper.team();
    let share_of = |rank: usize| tasks.iter().skip(rank).step_by(team.size()).collect::<Vec<_>>();
    if team.size() == 1 {
        return run_all(&share_of(0), stepper, model);
    }
    team.exchange_messages(
        &(0..team.size()).map(|rank| encode(T::KIND, &share_of(rank))).collect::<Vec<_>>(),
    );
    let own = run_all(&share_of(0), stepper, model);
    let replies = team.exchange_messages(&vec![Vec::new(); team.size()]);
    let others = replies[1..].iter().map(|reply| decode::<Vec<T::Report>>(reply));
    let mut reports: Vec<_> = std::iter::once(own).chain(others).map(Vec::into_iter).collect();
    (0..tasks.len()).filter_map(|i| reports[i % team.size()].next()).collect()
}

/// The result of `work` on rank 0. The other ranks help it until it is done, and get `None`.
/// If it fails they go on waiting, since the caller then ends them all.
pub(super) fn lead_or_help<E: Prefixed, T>(
    model: &E,
    work: impl FnOnce() -> runtime::Result<T>,
) -> runtime::Result<Option<T>> {
    fn reply<E: Prefixed, T: Task>(order: &[u64], stepper: &Option<Biased<E>>, model: &E) -> Vec<u64> {
        let (tasks, stepper) = (decode::<Vec<T>>(order), stepper.as_ref().expect("the rule comes first"));
        encode(T::KIND, &run_all(&tasks.iter().collect::<Vec<_>>(), stepper, model))
    }
    let (team, mut stepper) = (Team::current(), None);
    if team.rank() == 0 {
        let result = work()?;
        team.exchange_messages(&vec![vec![DISMISSAL]; team.size()]);
        return Ok(Some(result));
    }
    let model = &model.eager();
    loop {
        let mut messages = vec![Vec::new(); team.size()];
        let order = team.exchange_messages(&messages).swap_remove(0);
        messages[0] = match order[0] {
            Advance::KIND => reply::<E, Advance>(&order, &stepper, model),
            Replay::KIND => reply::<E, Replay>(&order, &stepper, model),
            RULE => {
                let (seed, points): (u64, Vec<Vec<u64>>) = decode(&order);
                stepper = Some(Biased::new(
                    points.iter().map(|point| model.with_point(point)).collect(),
                    &mut runtime::rng(seed),
                ));
                continue;
            }
            _ => return Ok(None),
        };
        team.exchange_messages(&messages);
    }
}
