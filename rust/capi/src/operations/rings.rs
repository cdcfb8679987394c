//! Matrices over number fields and over the integers modulo `n`.

use std::sync::Arc;

use hugegrp_arith::field::Field;
use hugegrp_arith::linear::Matrix;
use hugegrp_arith::runtime::{Error, Result, Rng};
use hugegrp_chains::action::Factor;
use hugegrp_chains::chain::KnownOrder;
use hugegrp_groups::ring::{CongruenceTree, FiniteGroup, Ring, RingMatrix, Unit, VectorSet, is_irreducible};

use super::Answer;
use super::chains::export_program;
use crate::kind::Kind;
use crate::options::Options;
use crate::value::{Value, expected};

pub fn call(operation: &str, arguments: &[Value], Options { wanted, rng, .. }: &mut Options) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("number_field", [polynomial, trusted @ ..]) if trusted.len() < 2 => {
            let (polynomial, is_trusted) =
                (polynomial.integers()?, trusted.first().map_or(Ok(false), Value::boolean)?);
            let ring = Ring::number_field(&polynomial)?;
            if !is_trusted && !is_irreducible(&polynomial, rng) {
                return Err(Error::input("the polynomial of a number field must be irreducible"));
            }
            Value::object(ring)
        }
        ("residue_ring", [n]) => Value::object(Ring::residues(n.natural()?)?),
        ("ring_matrix", [ring, columns, numerators, denominator]) => {
            let ring: Arc<Ring> = ring.shared().ok_or_else(|| expected("a ring"))?;
            Value::object(RingMatrix::new(
                &ring,
                columns.number::<u32>()? as usize,
                numerators.integers()?,
                denominator.signed()?,
            )?)
        }
        ("ring_inverse", [x]) => matrix(x)?.inverse(rng)?.map(Value::object).into(),
        ("ring_entries", [x]) => export(matrix(x)?),
        ("finite_group", [identity, generators, field, root, order]) => {
            let (one, generators) = units(identity, generators, true)?;
            let field: &Field = field.downcast().ok_or_else(|| expected("a field"))?;
            let wishes = (KnownOrder::given(order.order()?), *wanted);
            FiniteGroup::new((&one, &generators), (field, &root.natural()?), wishes, rng)?
                .map(Value::object)
                .into()
        }
        ("congruence_tree", [identity, generators, order]) => {
            let (one, generators) = units(identity, generators, false)?;
            Value::object(CongruenceTree::new(&one, &generators, order.order()?, *wanted, rng)?)
        }
        ("vector_set", [identity, generators, seeds]) => {
            let (one, generators) = units(identity, generators, false)?;
            let (one, generators) =
                (one.matrix(), Vec::from_iter(generators.iter().map(|x| x.matrix().clone())));
            let seed = |rows| {
                Some(matrix(rows)?.clone())
                    .filter(|rows| rows.identity() == *one)
                    .ok_or_else(|| expected("a list of vectors"))
            };
            Value::object(VectorSet::new(one, &seeds.list_of(seed)?, &generators)?)
        }
        (_, [subject, arguments @ ..]) => {
            return match (subject.downcast(), subject.downcast(), subject.downcast()) {
                (Some(group), ..) => on_finite_group(group, operation, arguments),
                (_, Some(tree), _) => on_tree(tree, operation, arguments, rng),
                (.., Some(set)) => on_vector_set(set, operation, arguments),
                _ => Ok(None),
            };
        }
        _ => return Ok(None),
    }))
}

fn matrix(value: &Value) -> Result<&RingMatrix> {
    value.downcast().ok_or_else(|| expected("a matrix over a ring"))
}

fn export(x: &RingMatrix) -> Value {
    Value::List(vec![x.numerators().into_iter().collect(), x.denominator().clone().into()])
}

/// From the identity, and pairs of a generator and its inverse.
fn units(identity: &Value, generators: &Value, is_number_field: bool) -> Result<(Unit, Vec<Unit>)> {
    let identity = matrix(identity)?.identity();
    let unit = |pair: &Value| match pair.list()? {
        [x, inverse] if matrix(x)?.is_like(&identity) => {
            Unit::new(matrix(x)?.clone(), matrix(inverse)?.clone())
        }
        _ => Err(expected("a generator with its inverse")),
    };
    if is_number_field != (identity.ring().characteristic().bits() == 0) {
        return Err(expected("over the right kind of ring"));
    }
    Ok((Unit::new(identity.clone(), identity.clone())?.one(), generators.list_of(unit)?))
}

fn on_finite_group(group: &FiniteGroup, operation: &str, arguments: &[Value]) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("confidence", []) => group.certainty().bits().map(u64::from).into(),
        ("image_sifter", []) => group
            .tree()
            .as_chain()
            .cloned()
            .map_or_else(|| Value::Object(group.tree().clone()), Value::object),
        ("reduce", [x]) => group.reduce(matrix(x)?).map(Value::object).into(),
        ("lift", [x]) => group.lift(&Matrix::member(x, group.tree().identity())?)?.map(Value::object).into(),
        ("contains", [x]) => {
            let x = matrix(x)?;
            let lift = x
                .is_like(group.identity())
                .then(|| group.reduce(x))
                .flatten()
                .map(|image| group.lift(&image));
            (lift.transpose()?.flatten().as_ref() == Some(x)).into()
        }
        _ => return Ok(None),
    }))
}

fn on_tree(tree: &CongruenceTree, operation: &str, arguments: &[Value], rng: &mut Rng) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("order", []) => tree.order().into(),
        ("confidence", []) => tree.certainty().bits().map(u64::from).into(),
        ("contains", [x]) => tree.contains(matrix(x)?)?.into(),
        ("random", []) => Value::object(tree.random(rng)?),
        ("program", [x]) => tree.program(matrix(x)?)?.map(export_program).into(),
        ("describe", []) => tree.describe().iter().map(|line| Value::from(line.as_str())).collect(),
        _ => return Ok(None),
    }))
}

fn on_vector_set(set: &VectorSet, operation: &str, arguments: &[Value]) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("permutation", [x]) => set.permutation(matrix(x)?).into(),
        ("positions", [rows]) => set
            .positions(matrix(rows)?)
            .map(|all| Value::Words(all.into_iter().map(u64::from).collect()))
            .into(),
        ("vectors", [positions]) => {
            let vector =
                |position| set.vector(position).map(|row| row.numerators().into_iter().collect::<Value>());
            positions
                .numbers()?
                .into_iter()
                .map(vector)
                .collect::<Option<Value>>()
                .ok_or_else(|| expected("a list of positions"))?
        }
        _ => return Ok(None),
    }))
}
