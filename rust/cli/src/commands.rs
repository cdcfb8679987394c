//! What each command does, in the operations of the library.

use std::path::{Path, PathBuf};

use hugegrp::{Options, Value};
use hugegrp_arith::runtime::{self, Certainty, Error, Result, Team};
use hugegrp_arith::store;
use num_bigint::BigUint;
use serde_json::{Value as Json, json};

use crate::arguments::{Command, GroupArguments, OutputFile, PointArguments};

pub struct Session<'a> {
    pub options: &'a mut Options,
}

/// A matrix's field, its characteristic and degree, its rows and its columns.
type Description = [Value; 5];

impl Command {
    fn outputs(&self) -> Vec<PathBuf> {
        match self {
            Self::Orbit { output, permutations, .. } => {
                output.iter().cloned().chain(permutations.iter().map(|stem| numbered(stem, 1))).collect()
            }
            Self::Size { output, .. } | Self::Centralizer { output, .. } => output.iter().cloned().collect(),
            Self::Multiply { target, .. } | Self::Invert { target, .. } | Self::Convert { target, .. } => {
                vec![target.output.clone()]
            }
            Self::Info { .. } => Vec::new(),
        }
    }
}

fn numbered(stem: &Path, number: usize) -> PathBuf {
    let mut path = stem.as_os_str().to_owned();
    path.push(format!(".{number}"));
    path.into()
}

/// The integers that stand between commas, if `point` is no more than that.
fn integers(point: &Path) -> Option<Vec<u64>> {
    let text = point.to_str().filter(|text| !text.is_empty())?;
    text.split(',').filter(|part| !part.is_empty()).map(|part| part.trim().parse().ok()).collect()
}

fn integer_point(numbers: &[u64], arguments: &PointArguments) -> Result<Value> {
    let indices = numbers.iter().map(|number| number.checked_sub(1)).collect::<Option<Vec<_>>>();
    let indices = indices.filter(|_| arguments.subgroup_order.is_none());
    Ok(Value::List(match (&*arguments.action, indices) {
        ("points", Some(one)) if one.len() == 1 => vec!["points".into(), one[0].into()],
        ("pairs", Some(all)) if all.len() != 2 => return Err(Error::input("a pair has two entries")),
        ("sets", Some(all)) => vec!["sets".into(), Value::Words(all)],
        ("tuples" | "pairs", Some(all)) => vec!["tuples".into(), Value::Words(all)],
        _ => {
            return Err(Error::input(
                "integer points count from 1, and have only the action points; several have sets, tuples and pairs",
            ));
        }
    }))
}

/// Orders go far beyond the numbers of JSON.
fn digits(value: &Value) -> Result<Json> {
    Ok(value.natural()?.to_string().into())
}

impl Session<'_> {
    /// The facts to report; `None` on ranks other than 0.
    pub fn run(&mut self, command: &Command) -> Result<Option<Json>> {
        if Team::current().rank() == 0 {
            command.outputs().iter().try_for_each(|path| store::check_writable(path))?;
        } else if !matches!(command, Command::Orbit { .. } | Command::Centralizer { .. }) {
            return Ok(None);
        }
        match command {
            Command::Orbit { group, point, output, permutations, format } => {
                let (group, point) = self.point(group, point)?;
                self.orbit(
                    group,
                    point,
                    output.as_deref(),
                    permutations.as_deref().map(|stem| (stem, &*format.name)),
                )
            }
            Command::Size { group, size, output } => self.size(group, size, output.as_deref()).map(Some),
            Command::Centralizer { group, element, method, size, output } => {
                let (group, x) = self.element(element).and_then(|x| self.group(group, vec![x]))?;
                let arguments = [group, size.clone().into(), x[0].clone(), method.as_str().into()];
                self.centralizer(&arguments, output.as_deref())
            }
            Command::Multiply { factors, target } => {
                let mut product = self.element(&factors[0])?;
                for path in &factors[1..] {
                    let operation = if product.permutation().is_ok() { "product" } else { "matrix_product" };
                    let factors = self.element(path).and_then(|factor| self.alike(vec![product, factor]))?;
                    product = self.call(operation, &factors).map_err(|error| mismatch(path, error))?;
                }
                self.write(product, target)
            }
            Command::Invert { file, target } => {
                let x = self.element(file)?;
                let inverse =
                    self.call(if x.permutation().is_ok() { "inverse" } else { "matrix_inverse" }, &[x])?;
                self.write(inverse, target)
            }
            Command::Convert { file, target } => self.convert(file, target).map(Some),
            Command::Info { file } => {
                let found = self.call("inspect", &[file.as_path().into()])?;
                let mut facts = self.describe(found.list()?)?;
                facts["format"] = found.list()?[2].string()?.into();
                Ok(Some(facts))
            }
        }
    }

    fn call(&mut self, operation: &str, arguments: &[Value]) -> Result<Value> {
        hugegrp::call(operation, arguments, self.options)
    }

    fn save(&mut self, value: Value, path: &Path, format: &str) -> Result<()> {
        self.call("save", &[value, path.into(), format.into(), 0u64.into()]).map(|_| ())
    }

    fn shape(&mut self, matrix: &Value) -> Result<Description> {
        let shape = self.call("shape", std::slice::from_ref(matrix))?;
        shape.list().map(|items| std::array::from_fn(|i| items[i].clone()))
    }

    /// The permutations or matrices in a file.
    fn elements(&mut self, path: &Path) -> Result<Vec<Value>> {
        let loaded = self.call("inspect", &[path.into()])?;
        let element = |item: &Value| match (item.list()?[0].string()?, &item.list()?[1]) {
            ("permutation" | "matrix", x) => Ok(x.clone()),
            ("integers", _) => {
                Err(Error::file(path, "it holds an integer matrix, not one over a finite field"))
            }
            _ => Err(Error::file(path, "it holds neither permutations nor matrices over a finite field")),
        };
        match loaded.list()?[0].string()? {
            "list" => loaded.list()?[1].list_of(element),
            _ => Ok(vec![element(&loaded)?]),
        }
    }

    fn element(&mut self, path: &Path) -> Result<Value> {
        let [x] = self
            .elements(path)?
            .try_into()
            .map_err(|all: Vec<_>| Error::file(path, format!("it holds {} elements, not one", all.len())))?;
        Ok(x)
    }

    /// The same permutations, or the same matrices over one field.
    fn alike(&mut self, elements: Vec<Value>) -> Result<Vec<Value>> {
        match elements.iter().filter(|x| x.permutation().is_ok()).count() {
            count if count == elements.len() => Ok(elements),
            0 => Ok(self.call("over_one_field", &[Value::List(elements)])?.list()?.to_vec()),
            _ => Err(Error::input("some of the files hold permutations, and others matrices")),
        }
    }

    /// The group, and `others` that may raise its degree or enlarge its field.
    fn group(&mut self, group: &GroupArguments, others: Vec<Value>) -> Result<(Value, Vec<Value>)> {
        let (mut elements, mut paths) = (Vec::new(), Vec::new());
        for path in &group.generators {
            elements.extend(self.elements(path)?);
            paths.resize(elements.len(), path);
        }
        let mut generators = self.alike([elements, others].concat())?;
        let first = generators.first().filter(|x| x.permutation().is_err()).cloned();
        let others = generators.split_off(paths.len());
        let Some(first) = first else {
            let degree = others.iter().flat_map(Value::permutation).map(|x| x.degree()).max().unwrap_or(0);
            return Ok((self.call("permutation_group", &[degree.into(), Value::List(generators)])?, others));
        };
        let [field, _, _, _, dimension] = self.shape(&first)?;
        for (x, path) in generators.iter().zip(paths) {
            let (size, [.., rows, columns]) = (dimension.natural()?, self.shape(x)?);
            if (rows.natural()?, columns.natural()?) != (size.clone(), size.clone()) {
                let found = format!("{}x{}", rows.natural()?, columns.natural()?);
                return Err(Error::Input(format!(
                    "{}: a generator must be {size}x{size}, not {found}",
                    path.display()
                )));
            }
        }
        Ok((self.call("matrix_group", &[field, dimension, Value::List(generators)])?, others))
    }

    /// The group, and the point as the library takes it.
    fn point(&mut self, group: &GroupArguments, arguments: &PointArguments) -> Result<(Value, Value)> {
        let (PointArguments { point, subgroup_order, subgroup, .. }, action) =
            (arguments, &*arguments.action);
        if !subgroup.is_empty() && action != "cosets" {
            return Err(Error::input("--subgroup belongs to the action cosets"));
        } else if let Some(numbers) = integers(point) {
            return Ok((self.group(group, Vec::new())?.0, integer_point(&numbers, arguments)?));
        }
        let mut others = vec![self.element(point)?];
        for path in subgroup {
            others.extend(self.elements(path)?);
        }
        let (group, mut others) = self.group(group, others)?;
        let x = others.remove(0);
        let is_permutation = x.permutation().is_ok();
        let rows = if is_permutation { 0 } else { self.shape(&x)?[3].number::<u64>()? };
        let is_vector = rows == 1;
        let kind = match (action, *subgroup_order) {
            ("points" | "conjugates", Some(order)) => {
                return Ok((group, Value::List(vec!["subgroups".into(), x, u64::from(order).into()])));
            }
            (_, Some(_)) => return Err(Error::input("a subgroup can only be conjugated")),
            ("cosets", _) => {
                let found = self.call(
                    "coset",
                    &[group.clone(), Value::Nothing, Value::List(others), Value::Nothing, x],
                )?;
                return Ok((group, found.list()?[0].clone()));
            }
            ("sets" | "tuples" | "pairs", _) if is_permutation => {
                return Err(Error::input("a set or a tuple consists of integers or of vectors"));
            }
            ("pairs", _) if rows != 2 => return Err(Error::input("a pair has two entries")),
            ("sets", _) => "sets",
            ("right", _) if is_permutation => "right",
            ("right" | "tuples" | "pairs", _) => "vectors",
            ("points", _) if is_vector => "vectors",
            ("lines", _) if !is_vector => return Err(Error::input("a line is given by one vector")),
            ("lines" | "subspaces", _) => "subspaces",
            _ => "conjugates",
        };
        Ok((group, Value::List(vec![kind.into(), x])))
    }

    fn orbit(
        &mut self,
        group: Value,
        point: Value,
        output: Option<&Path>,
        permutations: Option<(&Path, &str)>,
    ) -> Result<Option<Json>> {
        if Team::current().size() > 1 && runtime::directory().is_none() {
            return Err(Error::input("an orbit on several ranks needs --directory"));
        }
        let orbit = [self.call("orbit", &[group, point])?];
        if Team::current().rank() > 0 {
            return Ok(None);
        }
        output.map(|path| self.save(orbit[0].clone(), path, "native")).transpose()?;
        if let Some((stem, format)) = permutations {
            for (permutation, number) in self.call("action", &orbit)?.list()?.iter().zip(1..) {
                self.save(permutation.clone(), &numbered(stem, number), format)?;
            }
        }
        Ok(Some(
            json!({ "length": self.call("length", &orbit)?.number::<u64>()?, "ranks": Team::current().size() }),
        ))
    }

    fn size(
        &mut self,
        group: &GroupArguments,
        size: &Option<BigUint>,
        output: Option<&Path>,
    ) -> Result<Json> {
        let (group, _) = self.group(group, Vec::new())?;
        let either = [group.clone(), false.into(), size.clone().into()];
        // A file holds a chain wherever there is one, since that answers more questions.
        let chain = [
            match output.map(|_| {
                self.call("chain", &[group, Value::List(Vec::new()), false.into(), size.clone().into()])
            }) {
                None | Some(Err(Error::OutOfReach(_))) => self.call("chain_or_tree", &either)?,
                Some(chain) => chain?,
            },
        ];
        output.map(|path| self.save(chain[0].clone(), path, "native")).transpose()?;
        let certainty = Certainty::from_bits(self.call("confidence", &chain)?.optional(Value::number)?);
        Ok(json!({ "order": digits(&self.call("order", &chain)?)?, "error_bound": certainty.to_string() }))
    }

    fn centralizer(&mut self, arguments: &[Value], output: Option<&Path>) -> Result<Option<Json>> {
        let found = self.call("centralizer", arguments)?;
        let Ok([generators, order, _]) = found.list() else { return Ok(None) };
        output.map(|path| self.save(generators.clone(), path, "native")).transpose()?;
        let (count, ranks) = (generators.list()?.len(), Team::current().size());
        Ok(Some(
            json!({ "order": digits(order)?, "generators": count, "error_bound": self.options.wanted.to_string(), "ranks": ranks }),
        ))
    }

    fn write(&mut self, x: Value, target: &OutputFile) -> Result<Option<Json>> {
        self.save(x.clone(), &target.output, &target.format.name)?;
        self.describe(&[if x.permutation().is_ok() { "permutation" } else { "matrix" }.into(), x]).map(Some)
    }

    fn convert(&mut self, file: &Path, target: &OutputFile) -> Result<Json> {
        let mut elements = self.elements(file)?;
        let count = elements.len();
        let value = if count == 1 { elements.remove(0) } else { Value::List(elements) };
        self.save(value, &target.output, &target.format.name).map(|()| json!({ "elements": count }))
    }

    /// The facts about a kind and a value, as `inspect` gives them.
    fn describe(&mut self, found: &[Value]) -> Result<Json> {
        let (kind, value) = (found[0].string()?, &found[1]);
        Ok(match kind {
            "permutation" => json!({ "kind": kind, "degree": value.permutation()?.degree() }),
            "matrix" => {
                let [_, p, degree, rows, columns] = self.shape(value)?;
                let order = p.natural()?.pow(degree.number()?).to_string();
                json!({ "kind": kind, "field": order, "rows": rows.number::<u64>()?, "columns": columns.number::<u64>()? })
            }
            "integers" => {
                json!({ "kind": "integer matrix", "rows": value.list()?.len(), "columns": value.list()?[0].list()?.len() })
            }
            "residues" | "cyclotomics" => {
                let rows = if kind == "residues" { &value.list()?[1] } else { value }.list()?;
                json!({ "kind": format!("matrix of {kind}"), "rows": rows.len(), "columns": rows[0].list()?.len() })
            }
            "list" => json!({ "kind": kind, "elements": value.list()?.len() }),
            "orbit" => json!({ "kind": kind, "length": value.number::<u64>()? }),
            "chain" | "tree" => json!({ "kind": kind, "order": digits(value)? }),
            _ => json!({ "kind": kind }),
        })
    }
}

fn mismatch(path: &Path, error: Error) -> Error {
    match error {
        Error::Input(_) => {
            Error::Input(format!("{}: its size does not fit the factors before it", path.display()))
        }
        other => other,
    }
}
