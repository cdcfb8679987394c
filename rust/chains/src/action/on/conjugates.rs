//! Conjugation of elements and of subgroups of prime order, for any kind of element.

use crate::action::{Action, ActionKind, Datum, DatumShape, Element, Point};
use crate::field::is_prime;
use crate::runtime::{Error, Result, checkpoint};

/// Conjugating a point of more words takes microseconds, beside which a checkpoint is free.
const WIDE: usize = 256;

pub const fn of_elements<E: Element>() -> ActionKind<E> {
    ActionKind { name: "conjugates", tag: 3, shape: DatumShape::Class, point }
}

pub const fn of_subgroups<E: Element>() -> ActionKind<E> {
    ActionKind { name: "subgroups", tag: 3, shape: DatumShape::Class, point }
}

/// A point is a whole element; a subgroup stands as its canonical generator.
#[derive(Clone)]
pub struct Conjugation<E> {
    identity: E,
    width: usize,
    subgroup_order: Option<u64>,
}

fn point<E: Element>(datum: Datum<E>) -> Result<Point<E>> {
    let Datum::Class(x, order) = datum else { unreachable!("the datum has the shape of its kind") };
    match order.filter(|&order| !is_prime(order) || x.is_identity() || !x.pow(&order.into()).is_identity()) {
        Some(order) => Err(Error::Input(format!("the subgroup does not have the prime order {order}"))),
        None => Ok(Point::conjugate(&x, order)),
    }
}

impl<E: Element> Point<E> {
    /// `x` in its class, or `<x>` in its class if its prime order is given.
    pub fn conjugate(x: &E, subgroup_order: Option<u64>) -> Self {
        let action = Conjugation { identity: x.identity(), width: x.to_point().len(), subgroup_order };
        let words = action.point(x);
        Self::new(action, words)
    }
}

impl<E: Element> Conjugation<E> {
    /// The prime order of the subgroups that are conjugated, or `None` if the points are elements.
    pub fn subgroup_order(&self) -> Option<u64> {
        self.subgroup_order
    }

    /// The words that stand for `x`, or for `<x>` if subgroups are conjugated.
    pub fn point(&self, x: &E) -> Vec<u64> {
        match self.subgroup_order {
            Some(order @ 3..) => x.canonical_generator(order).to_point(),
            _ => x.to_point(),
        }
    }

    /// The element that `point` stands for, or the canonical generator of its subgroup.
    pub fn element(&self, point: &[u64]) -> E {
        self.identity.with_point(point)
    }
}

impl<E: Element> Action<E> for Conjugation<E> {
    fn name(&self) -> &'static str {
        if self.subgroup_order.is_some() { of_subgroups::<E>().name } else { of_elements::<E>().name }
    }

    fn describe(&self) -> String {
        self.subgroup_order.map_or("conjugates".into(), |order| format!("subgroups of order {order}"))
    }

    fn width(&self) -> usize {
        self.width
    }

    fn apply(&self, element: &E, points: &[u64], images: &mut [u64]) {
        for (point, image) in points.chunks_exact(self.width).zip(images.chunks_exact_mut(self.width)) {
            if self.width > WIDE {
                checkpoint();
            }
            image.copy_from_slice(&self.point(&self.element(point).conjugate(element)));
        }
    }

    fn cost(&self, _element: &E) -> f64 {
        let products = 2.0 + self.subgroup_order.map_or(0.0, |order| (order as f64 - 1.0).log2());
        products * self.identity.product_cost()
    }

    fn datum(&self, point: &[u64]) -> Datum<E> {
        Datum::Class(self.element(point), self.subgroup_order)
    }
}
