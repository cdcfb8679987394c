//! The binary files of the C MeatAxe: for each object three integers of 32 bits, and then rows or images.

use super::Object;
use super::format::UNKNOWN;
use super::input::{Input, SURPLUS};
use super::native_objects::to_bytes;
use super::output::Output;
use super::rows::{Packing, Shape};
use crate::field::Field;
use crate::perm::Draft;
use crate::runtime::{self, Error, Result};

// What stands in the place of the order of a field.
const PERMUTATIONS: i32 = -1;
const INTEGERS: i32 = -8;
/// An entry must fit a byte.
const LARGEST_FIELD: i32 = 256;

fn header(input: &mut Input) -> Result<(i32, u64, u64)> {
    let kind = i32::from_le_bytes(input.array()?);
    Ok((kind, u32::from_le_bytes(input.array()?).into(), u32::from_le_bytes(input.array()?).into()))
}

pub fn read(mut input: Input) -> Result<Object> {
    let (mut objects, mut numbering) = (Vec::new(), None);
    while !input.peek()?.is_empty() {
        let unknown = Error::input(if objects.is_empty() { UNKNOWN } else { SURPLUS });
        let header =
            header(&mut input).map_err(|error| if objects.is_empty() { error } else { unknown.clone() })?;
        objects.push(object(&mut input, header, &mut numbering)?.ok_or(unknown)?);
    }
    Ok(Object::of_several(objects))
}

/// `None` if the header is none. The first permutation of a file decides the `numbering` of all.
fn object(
    input: &mut Input,
    header: (i32, u64, u64),
    numbering: &mut Option<Numbering>,
) -> Result<Option<Object>> {
    Ok(Some(match header {
        (PERMUTATIONS, degree @ 1.., count @ 1..) => {
            input.expect(12.0 + 4.0 * degree as f64 * count as f64)?;
            let (decode, base) = numbering.map_or_else(|| find_numbering(input.fork()?, degree), Ok)?;
            *numbering = Some((decode, base));
            Object::of_permutations(count, |_| {
                let (draft, mut bytes) = (Draft::with_room_for(degree, count as usize)?, Vec::new());
                draft.fill(|_, images| {
                    bytes.resize(images.len(), [0; 4]);
                    input.read(bytes.as_flattened_mut())?;
                    images
                        .iter_mut()
                        .zip(&bytes)
                        .for_each(|(image, &bytes)| *image = decode(bytes).wrapping_sub(base).into());
                    Ok(())
                })?;
                draft.checked()
            })?
        }
        (INTEGERS, rows @ 1.., columns @ 1..) => {
            input.expect(12.0 + 4.0 * rows as f64 * columns as f64)?;
            runtime::require(
                ((rows * columns) as usize).saturating_mul(Object::INTEGER_BYTES),
                "the matrix in a file",
            );
            let mut row = |_| (0..columns).map(|_| Ok(i32::from_le_bytes(input.array()?).into())).collect();
            Object::Integers((0..rows).map(&mut row).collect::<Result<_>>()?)
        }
        (order @ 2..=LARGEST_FIELD, rows, columns) => {
            let shape = Shape::new(Field::conway(order as u64)?, rows, columns)?;
            input.expect(12.0 + rows as f64 * shape.row_bytes(Packing::CMeatAxe) as f64)?;
            Object::Matrix(shape.unpack(Packing::CMeatAxe, |bytes| input.read(bytes))?)
        }
        _ => return Ok(None),
    }))
}

type Decoder = fn([u8; 4]) -> u32;
/// How to read an image, and the number of the first point.
type Numbering = (Decoder, u32);

/// How the images are written. Older files count from 1, and some in the ATLAS have their bytes
/// in the other order; the header says neither, but the images of the first permutation do.
fn find_numbering(mut input: Input, degree: u64) -> Result<Numbering> {
    /// As many images as fill the buffer of the input.
    const BATCH: u64 = 1 << 14;
    let (mut base, mut reversed_fits, mut fits, mut bytes) = (1, true, true, Vec::new());
    for first in (0..degree).step_by(BATCH as usize) {
        bytes.resize((degree - first).min(BATCH) as usize, [0; 4]);
        input.read(bytes.as_flattened_mut())?;
        let all_fit = |decode: Decoder| bytes.iter().all(|&bytes| u64::from(decode(bytes)) <= degree);
        (fits, reversed_fits) =
            (fits && all_fit(u32::from_le_bytes), reversed_fits && all_fit(u32::from_be_bytes));
        base = if bytes.contains(&[0; 4]) { 0 } else { base };
        if base == 0 && !reversed_fits {
            break;
        }
    }
    Ok((if reversed_fits && !fits { u32::from_be_bytes } else { u32::from_le_bytes }, base))
}

pub fn write(output: &mut Output, object: &Object) -> Result<()> {
    let mut header = |fields: [u64; 3]| output.write(&to_bytes::<4>(&fields));
    if let Object::Matrix(matrix) = object {
        let shape = Shape::of(matrix);
        let order = shape.meataxe_order()?;
        if order > LARGEST_FIELD as u64 {
            return Err(Error::Input(format!(
                "a binary MeatAxe file holds fields of up to 256 elements, not {order}"
            )));
        }
        header([order, shape.rows as u64, shape.columns as u64]);
        shape.pack(matrix, |bytes| output.write(bytes));
        return Ok(());
    }
    let (permutations, degree) = object.permutations()?;
    if degree > u32::MAX.into() {
        return Err(Error::Input(format!("a binary MeatAxe file holds degrees below 2^32, not {degree}")));
    }
    header([PERMUTATIONS as u64, degree, permutations.len() as u64]);
    for permutation in permutations {
        permutation.scan_to(degree, |_, images| {
            output.write(&to_bytes::<4>(images));
            None::<()>
        });
    }
    Ok(())
}
