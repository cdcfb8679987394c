//! Permutations on the integers below 2^32.

use crate::action::permutations::look_up_cost;
use crate::action::{Action, ActionKind, Datum, DatumShape, Members, Point};
use crate::perm::Word;
use crate::runtime::Result;

pub const KIND: ActionKind<Word> = ActionKind { name: "points", tag: 4, shape: DatumShape::Integer, point };

/// Longer words soon get tables for their parts.
const LONGEST_WORD: f64 = 30_000.0;

pub struct OnIntegers;

fn point(datum: Datum<Word>) -> Result<Point<Word>> {
    let Datum::Integer(point) = datum else { unreachable!("the datum has the shape of its kind") };
    Ok(Point::integer(point))
}

impl Point<Word> {
    /// One of the points that permutations move, counted from 0.
    pub fn integer(point: u32) -> Self {
        Self::new(OnIntegers, vec![point.into()])
    }
}

impl Action<Word> for OnIntegers {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        "points".into()
    }

    fn width(&self) -> usize {
        1
    }

    fn apply(&self, element: &Word, points: &[u64], images: &mut [u64]) {
        let mut narrow: Vec<u32> = points.iter().map(|&point| point as u32).collect();
        element.apply(&mut narrow);
        images.iter_mut().zip(narrow).for_each(|(image, point)| *image = point.into());
    }

    fn cost(&self, element: &Word) -> f64 {
        element.length().min(LONGEST_WORD) * look_up_cost(element.degree())
    }

    fn datum(&self, point: &[u64]) -> Datum<Word> {
        Datum::Integer(point[0] as u32)
    }

    fn members(&self, point: &[u64]) -> Option<Members<Word>> {
        Some(Members { points: vec![Point::integer(point[0] as u32)], is_ordered: true })
    }

    fn is_on_integers(&self) -> bool {
        true
    }
}
