//! Matrices over number fields and over the integers modulo `n`.

use std::sync::Arc;

use hugegrp_arith::field::Field;
use hugegrp_arith::linear::Matrix;
use hugegrp_arith::runtime::{Error, Result};
use hugegrp_chains::action::Factor;
use hugegrp_chains::chain::KnownOrder;
use hugegrp_groups::ring::{CongruenceTree, FiniteGroup, Ring, RingMatrix, Unit, VectorSet, is_irreducible};

use super::{Call, Subject, Table};
use crate::kind::Kind;
use crate::options::Options;
use crate::value::{Value, expected};

impl Subject for FiniteGroup {
    const NAME: &str = "finite group";
}

impl Subject for VectorSet {
    const NAME: &str = "vector set";
}

const PAIRS: &str = "pairs of a generator and its inverse";

pub fn define(table: &mut Table) {
    table
        .add(
            "number_field",
            ["coefficients of a monic polynomial below the leading one"],
            "ring",
            |[polynomial], call| {
                let (polynomial, is_trusted) =
                    (polynomial.integers()?, call.optional.map_or(Ok(false), Value::boolean)?);
                let ring = Ring::number_field(&polynomial)?;
                if !is_trusted && !is_irreducible(&polynomial, &mut call.options.rng) {
                    return Err(Error::input("the polynomial of a number field must be irreducible"));
                }
                Ok(Value::object(ring))
            },
        )
        .and_perhaps("`true` to skip the test that it is irreducible");
    table.add("residue_ring", ["modulus"], "ring", |[n], _| Ring::residues(n.natural()?).map(Value::object));
    table.add(
        "ring_matrix",
        ["ring", "columns", "coefficients entry by entry", "denominator"],
        "exact matrix",
        |[ring, columns, numerators, denominator], _| {
            let (ring, columns): (Arc<Ring>, u32) =
                (ring.shared().ok_or_else(|| expected("a ring"))?, columns.number()?);
            RingMatrix::new(&ring, columns as usize, numerators.integers()?, denominator.signed()?)
                .map(Value::object)
        },
    );
    table.add("ring_inverse", ["exact matrix"], "its inverse, or nothing", |[x], call| {
        Ok(matrix(x)?.inverse(&mut call.options.rng)?.map(Value::object).into())
    });
    table.add("ring_entries", ["exact matrix"], "`[coefficients, denominator]`", |[x], _| {
        Ok(export(matrix(x)?))
    });
    table.add(
        "congruence_tree",
        ["identity", PAIRS, "order"],
        "congruence tree",
        |[identity, generators, order], call| {
            let ((one, generators), Options { wanted, rng, .. }) =
                (units(identity, generators, false)?, call.options);
            CongruenceTree::new(&one, &generators, order.order()?, *wanted, rng).map(Value::object)
        },
    );
    table.add(
        "exact_group",
        ["exact matrices", "order"],
        "congruence tree or finite group, or nothing for an infinite one",
        exact_group,
    );
    define_finite_groups(table);
    define_vector_sets(table);
}

fn exact_group([generators, order]: &[Value; 2], call: Call) -> Result<Value> {
    let (order, Options { wanted, rng, .. }) = (order.order()?, call.options);
    let (one, generators) = Unit::all(&generators.list_of(|x| matrix(x).cloned())?, rng)?;
    if one.matrix().ring().characteristic().bits() > 0 {
        return CongruenceTree::new(&one, &generators, order, *wanted, rng).map(Value::object);
    }
    let group = FiniteGroup::at_least_prime((&one, &generators), (KnownOrder::given(order), *wanted), rng)?;
    Ok(group.map(Value::object).into())
}

fn define_finite_groups(table: &mut Table) {
    table.add(
        "suitable_prime",
        ["ring", "denominator", "least prime", "`[modulus, residues]` of the primes that split, or nothing"],
        "`[prime, root]` for `finite_group`",
        |[ring, denominator, least, split], _| {
            let ring: &Ring = ring.downcast().ok_or_else(|| expected("a ring"))?;
            let split = split.optional(|split| match split.list()? {
                [modulus, residues] => Ok((modulus.number::<u64>()?.max(1), residues.numbers::<u64>()?)),
                _ => Err(expected("a modulus with residues")),
            })?;
            let may_split = |p: u64| {
                split
                    .as_ref()
                    .is_none_or(|(modulus, residues)| residues.iter().any(|r| r % modulus == p % modulus))
            };
            Ok(Value::Words(ring.suitable_prime(&denominator.natural()?, least.number()?, may_split)?.into()))
        },
    );
    table.add(
        "finite_group",
        ["identity", PAIRS, "prime field", "a root of the polynomial there", "order"],
        "finite group, or nothing for an infinite one",
        |[identity, generators, field, root, order], call| {
            let (one, generators) = units(identity, generators, true)?;
            let field: &Field = field.downcast().ok_or_else(|| expected("a field"))?;
            let wishes = (KnownOrder::given(order.order()?), call.options.wanted);
            let group = FiniteGroup::new(
                (&one, &generators),
                (field, &root.natural()?),
                wishes,
                &mut call.options.rng,
            )?;
            Ok(group.map(Value::object).into())
        },
    );
    table.add_for("confidence", [], "as the option of that name", |group: &FiniteGroup, [], _| {
        Ok(group.certainty().bits().map(u64::from).into())
    });
    table.add_for("order", [], "integer", |group: &FiniteGroup, [], _| Ok(group.tree().order().into()));
    table.add_for("image_sifter", [], "the chain or the tree of its image", |group: &FiniteGroup, [], _| {
        Ok(group
            .tree()
            .as_chain()
            .cloned()
            .map_or_else(|| Value::Object(group.tree().clone()), Value::object))
    });
    table.add_for("reduce", ["exact matrix"], "its image, or nothing", |group: &FiniteGroup, [x], _| {
        Ok(group.reduce(matrix(x)?).map(Value::object).into())
    });
    table.add_for(
        "reduce_span",
        ["exact matrix"],
        "a basis of the image of the span of its independent rows",
        |group: &FiniteGroup, [rows], _| group.reduce_span(beside(group, rows)?).map(Value::object),
    );
    table.add_for(
        "reduce_multiple",
        ["exact matrix"],
        "the image of a multiple, which is not zero",
        |group: &FiniteGroup, [x], _| group.reduce_multiple(beside(group, x)?).map(Value::object),
    );
    table.add_for(
        "lift",
        ["matrix"],
        "the member with that image, or nothing",
        |group: &FiniteGroup, [x], _| {
            Ok(group.lift(&Matrix::member(x, group.tree().identity())?)?.map(Value::object).into())
        },
    );
    table.add_for("contains", ["exact matrix"], "truth", |group: &FiniteGroup, [x], _| {
        let x = matrix(x)?;
        let image = x.is_like(group.identity()).then(|| group.reduce(x)).flatten();
        Ok((image.map_or(Ok(None), |image| group.lift(&image))?.as_ref() == Some(x)).into())
    });
}

fn define_vector_sets(table: &mut Table) {
    table.add(
        "vector_set",
        ["identity", PAIRS, "exact matrices"],
        "vector set: the orbits of their rows and of the basis",
        |[identity, generators, seeds], _| {
            let (one, generators) = units(identity, generators, false)?;
            let (one, generators) =
                (one.matrix(), Vec::from_iter(generators.iter().map(|x| x.matrix().clone())));
            let seed = |rows| {
                Some(matrix(rows)?.clone())
                    .filter(|rows| rows.identity() == *one)
                    .ok_or_else(|| expected("a list of vectors"))
            };
            VectorSet::new(one, &seeds.list_of(seed)?, &generators).map(Value::object)
        },
    );
    table.add_for(
        "permutation",
        ["exact matrix"],
        "its action on the set, or nothing",
        |set: &VectorSet, [x], _| Ok(set.permutation(matrix(x)?).into()),
    );
    table.add_for(
        "positions",
        ["exact matrix"],
        "those of its rows, or nothing",
        |set: &VectorSet, [rows], _| {
            Ok(set
                .positions(matrix(rows)?)
                .map(|all| Value::Words(all.into_iter().map(u64::from).collect()))
                .into())
        },
    );
    table.add_for("vectors", ["positions"], "the entries of each", |set: &VectorSet, [positions], _| {
        let vector =
            |position| set.vector(position).map(|row| row.numerators().into_iter().collect::<Value>());
        positions
            .numbers()?
            .into_iter()
            .map(vector)
            .collect::<Option<_>>()
            .ok_or_else(|| expected("a list of positions"))
    });
}

pub fn matrix(value: &Value) -> Result<&RingMatrix> {
    value.downcast().ok_or_else(|| expected("a matrix over a ring"))
}

fn beside<'a>(group: &FiniteGroup, value: &'a Value) -> Result<&'a RingMatrix> {
    Some(matrix(value)?)
        .filter(|x| x.ring() == group.identity().ring())
        .ok_or_else(|| expected("over the ring of the group"))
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
