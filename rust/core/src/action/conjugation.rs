//! Conjugation of elements and of subgroups of prime order, for any kind of element.

use super::{Action, Element};
use crate::runtime::checkpoint;

/// A point is a whole element; a subgroup stands as its canonical generator.
#[derive(Clone)]
pub struct Conjugation<E> {
    model: E,
    width: usize,
    subgroup_order: Option<u64>,
}

impl<E: Element> Conjugation<E> {
    /// The action on the class of `x`, or of `<x>` if its prime order is given, and the point for `x`.
    pub fn new(x: &E, subgroup_order: Option<u64>) -> (Self, Vec<u64>) {
        let action = Self { model: x.identity(), width: x.to_point().len(), subgroup_order };
        let point = action.point(x);
        (action, point)
    }

    pub fn subgroup_order(&self) -> Option<u64> {
        self.subgroup_order
    }

    pub fn point(&self, x: &E) -> Vec<u64> {
        match self.subgroup_order {
            Some(order @ 3..) => x.canonical_generator(order).to_point(),
            _ => x.to_point(),
        }
    }

    pub fn element(&self, point: &[u64]) -> E {
        self.model.with_point(point)
    }
}

impl<E: Element> Action for Conjugation<E> {
    type Element = E;

    fn width(&self) -> usize {
        self.width
    }

    fn apply(&self, element: &E, points: &[u64], images: &mut [u64]) {
        for (point, image) in points.chunks_exact(self.width).zip(images.chunks_exact_mut(self.width)) {
            if self.width > 256 {
                checkpoint();
            }
            image.copy_from_slice(&self.point(&self.element(point).conjugate(element)));
        }
    }

    fn cost(&self, _element: &E) -> f64 {
        let products = 2.0 + self.subgroup_order.map_or(0.0, |order| (order as f64 - 1.0).log2());
        products * self.model.product_cost()
    }

    fn describe(&self) -> String {
        self.subgroup_order.map_or("conjugates".into(), |order| format!("subgroups of order {order}"))
    }
}
