//! Composition trees, and the choice between a tree and a chain.

use hugegrp_arith::linear::Matrix;
use hugegrp_arith::runtime::Forced;
use hugegrp_chains::chain::KnownOrder;
use hugegrp_groups::ring::CongruenceTree;
use hugegrp_groups::tree::{Tree, TreeOptions};

use super::Answer;
use super::chains::export_program;
use crate::Value;
use crate::kind::{Generated, Kind};
use crate::options::Options;

pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    match (operation, arguments) {
        ("tree" | "chain_or_tree", [group, projective, order, may_count @ ..]) if may_count.len() < 2 => {
            let Some(Generated { identity, generators }) = group.downcast::<Generated<Matrix>>() else {
                let arguments = [group.clone(), Value::List(Vec::new()), projective.clone(), order.clone()];
                return (operation != "tree").then(|| super::call("chain", &arguments, options)).transpose();
            };
            let (may_choose, wanted) = (operation != "tree", options.wanted);
            let (projective, order) = (projective.boolean()?, KnownOrder::given(order.order()?));
            let wishes = TreeOptions {
                projective,
                order,
                prefers_chain: may_choose && !Forced::Trees.is_on(),
                may_count: may_count.first().map_or(Ok(false), Value::boolean)?,
                wanted,
            };
            let tree = Tree::new(identity, generators, &wishes, &mut options.rng)?;
            Ok(Some(if may_choose { Matrix::export_sifter(tree) } else { Value::object(tree) }))
        }
        ("is_tree", [subject]) => Ok(Some(
            (subject.downcast::<Tree>().is_some() || subject.downcast::<CongruenceTree>().is_some()).into(),
        )),
        (_, [subject, arguments @ ..]) => {
            subject.downcast().map_or(Ok(None), |tree| on_tree(tree, operation, arguments, options))
        }
        _ => Ok(None),
    }
}

fn on_tree(tree: &Tree, operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    let element = |x: &Value| Matrix::element(x, tree.identity());
    Ok(Some(match (operation, arguments) {
        ("order", []) => tree.order().into(),
        ("confidence", []) => tree.certainty().bits().map(u64::from).into(),
        ("group", []) => {
            Value::object(Generated { identity: tree.identity().clone(), generators: tree.generators() })
        }
        ("is_projective", []) => tree.is_projective().into(),
        ("contains", [x]) => element(x)?.map_or(Ok(false), |x| tree.contains(&x))?.into(),
        ("random", []) => Value::object(tree.random(&mut options.rng)),
        ("program", [x]) => element(x)?.map_or(Ok(None), |x| tree.program(&x))?.map(export_program).into(),
        ("describe", []) => tree.describe().iter().map(|line| Value::from(line.as_str())).collect(),
        _ => return Ok(None),
    }))
}
