//! Products of many permutations whose images fit in 16 bits.
//!
//! They are formed from the right. Each factor is then read in order, and all random look-ups go to the product so far,
//! which is small and has just been written.

use std::borrow::Borrow;
use std::cell::RefCell;

use super::Table;
use crate::runtime;

pub const HIGHEST_DEGREE: usize = 1 << 16;

type Images = [u16; HIGHEST_DEGREE];

thread_local! {
    static PRODUCTS: RefCell<[Box<Images>; 2]> = RefCell::new([(); 2].map(|()| bytemuck::zeroed_box()));
}

/// `factors` have one degree, and there are two at least.
pub fn product(factors: &[impl Borrow<Table>]) -> Table {
    let [first, middle @ .., last] = factors else { unreachable!("a product has two factors") };
    let (first, last) = (first.borrow(), last.borrow());
    let mut images = Table::allocate(first.degree());
    if factors.len() * first.degree() > 1 << 16 {
        runtime::checkpoint();
    }
    PRODUCTS.with_borrow_mut(|[product, next]| {
        product.iter_mut().zip(last.images()).for_each(|(narrow, &image)| *narrow = image as u16);
        for factor in middle.iter().rev() {
            look_up(&mut next[..], factor.borrow().images(), product);
            std::mem::swap(product, next);
        }
        look_up(&mut images, first.images(), product);
    });
    Table::from_trusted(images)
}

#[inline(never)]
fn look_up<T: From<u16>>(images: &mut [T], points: &[u32], table: &Images) {
    let ((blocks, rest), (image_blocks, image_rest)) =
        (points.as_chunks::<8>(), images[..points.len()].as_chunks_mut::<8>());
    image_blocks
        .iter_mut()
        .zip(blocks)
        .for_each(|(images, points)| *images = points.map(|point| table[point as u16 as usize].into()));
    image_rest.iter_mut().zip(rest).for_each(|(image, &point)| *image = table[point as u16 as usize].into());
}
