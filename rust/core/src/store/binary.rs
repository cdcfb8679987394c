//! The binary files of the C MeatAxe: three integers of 32 bits, and then rows or images.

use super::Object;
use super::input::Input;
use super::objects::to_bytes;
use super::output::Output;
use super::rows::Shape;
use crate::field::Field;
use crate::perm::Draft;
use crate::runtime::{Error, Result};

const PERMUTATIONS: i32 = -1;
const INTEGERS: i32 = -8;
const LARGEST_FIELD: i32 = 256;

fn header(input: &mut Input) -> Result<(i32, u64, u64)> {
    let kind = i32::from_le_bytes(input.array()?);
    Ok((kind, u32::from_le_bytes(input.array()?).into(), u32::from_le_bytes(input.array()?).into()))
}

pub fn read(mut input: Input) -> Result<Object> {
    let object = match header(&mut input)? {
        (PERMUTATIONS, degree @ 1.., count @ 1..) => {
            input.expect(12.0 + 4.0 * degree as f64 * count as f64)?;
            let (decode, base) = numbering(input.again()?, degree)?;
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
            let mut row = |_| (0..columns).map(|_| Ok(i32::from_le_bytes(input.array()?).into())).collect();
            Object::Integers((0..rows).map(&mut row).collect::<Result<_>>()?)
        }
        (order @ 2..=LARGEST_FIELD, rows, columns) => {
            let shape = Shape::new(Field::conway(order as u64)?, rows, columns)?;
            input.expect(12.0 + rows as f64 * shape.row_bytes() as f64)?;
            Object::Matrix(shape.unpack(|bytes| input.read(bytes))?)
        }
        _ => {
            return Err(Error::input(
                "it is neither a HugeGrp file nor a MeatAxe file, or its header is corrupt",
            ));
        }
    };
    input.finish().map(|()| object)
}

type Decoder = fn([u8; 4]) -> u32;

/// How the images are written. Older files count from 1, and some in the ATLAS have their bytes
/// in the other order; the header says neither, but the images of the first permutation do.
fn numbering(mut input: Input, degree: u64) -> Result<(Decoder, u32)> {
    header(&mut input)?;
    let (mut base, mut reversed_fits, mut fits, mut bytes) = (1, true, true, Vec::new());
    for first in (0..degree).step_by(1 << 14) {
        bytes.resize((degree - first).min(1 << 14) as usize, [0; 4]);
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
