//! Permutations on permutations, by multiplication from the right.

use bytemuck::cast_slice_mut;

use crate::action::{Action, ActionKind, Datum, DatumShape, Element, Point};
use crate::perm::Word;
use crate::runtime::Result;

pub const KIND: ActionKind<Word> = ActionKind { name: "right", tag: 5, shape: DatumShape::Element, point };

pub struct OnRight {
    identity: Word,
}

fn point(datum: Datum<Word>) -> Result<Point<Word>> {
    let Datum::Element(x) = datum else { unreachable!("the datum has the shape of its kind") };
    Ok(Point::new(OnRight { identity: x.identity() }, x.to_point()))
}

impl Action<Word> for OnRight {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        "permutations".into()
    }

    fn width(&self) -> usize {
        self.identity.degree().div_ceil(2)
    }

    fn apply(&self, element: &Word, points: &[u64], images: &mut [u64]) {
        images.copy_from_slice(points);
        for image in images.chunks_exact_mut(self.width()) {
            element.apply(&mut cast_slice_mut(image)[..self.identity.degree()]);
        }
    }

    fn cost(&self, element: &Word) -> f64 {
        element.product_cost()
    }

    fn datum(&self, point: &[u64]) -> Datum<Word> {
        Datum::Element(self.identity.with_point(point))
    }
}
