//! Helper subgroups, which shorten the walks that tell suborbits apart.
//!
//! As in Müller, Neunhöffer and Wilson (2007), a point has an image in a small quotient module. A table
//! moves that image to the first of its orbit, and the walk goes on under the stabilizer of that one,
//! in a set that is smaller by the length of the orbit. Quotient and subgroups are found on the way.

use rand::Rng as _;

use crate::action::on::conjugates::Conjugation;
use crate::action::on::vectors::OnVectors;
use crate::action::{Element, Point, Traced};
use crate::linear::{Matrix, Subspace};
use crate::module::{Section, Verdict, examine};
use crate::orbit::{Enumerable, Numbered, Request};
use crate::runtime::{self, Certainty, Forced, Rng};

/// All vectors of such a quotient are enumerated in a fraction of a second.
const QUOTIENT_BITS: f64 = 22.0;
/// A smaller quotient saves less than the table's steps cost.
const FEWEST_BITS: f64 = 7.0;
/// Looking for a quotient takes about so many eliminations, and pays if many walks cost more.
const ELIMINATIONS: f64 = 1000.0;
/// The random elements that stand for the stabilizer, in its module and in the tables.
const GENERATORS: usize = 8;

pub struct Helper {
    /// A point `x` has the image `rows x columns`. A vector needs no `rows`.
    rows: Option<Subspace>,
    kernel: Subspace,
    columns: Matrix,
    /// How the first random elements act on the images.
    labels: Vec<Traced<Matrix>>,
    orbits: Vec<HelpedOrbit>,
}

struct HelpedOrbit {
    images: Box<dyn Numbered<Matrix>>,
    /// The inverses of its labels, in the large module.
    steps: Vec<Matrix>,
    /// Random elements of the stabilizer of its first image.
    random: Vec<Matrix>,
}

/// A submodule of at most `most` dimensions over the prime field, as large as a few tries make it.
fn small_submodule(generators: &[Matrix], most: usize, rng: &mut Rng) -> Subspace {
    const TRIES: usize = 12;
    let whole = Subspace::whole(generators[0].field(), generators[0].rows());
    let mut found = Subspace::zero(generators[0].field(), generators[0].rows());
    for _ in 0..TRIES {
        let mut section = Section::new(whole.clone(), found.clone());
        while let Verdict::Reducible(submodule) =
            examine(&Vec::from_iter(generators.iter().map(|x| section.induced(x))), rng)
        {
            [section, _] = section.split(&submodule);
        }
        let larger = section.preimage(&Matrix::identity(generators[0].field(), section.dimension()));
        if larger.dimension() <= most && larger.is_proper() {
            found = larger;
        }
    }
    found
}

impl Helper {
    /// For an orbit of about `length` points, whose stabilizer has the `random` elements.
    pub fn new(root: &Point<Matrix>, random: &[Matrix], length: f64, rng: &mut Rng) -> Option<Self> {
        let (generators, field) = (&random[..GENERATORS], random[0].field());
        let is_class = root
            .action_as::<Conjugation<Matrix>>()
            .is_some_and(|class| class.subgroup_order().is_none_or(|order| order == 2));
        let is_vector = root.action_as::<OnVectors>().is_some() && root.words.len() == random[0].stride();
        let pays = length.sqrt() * root.action.cost(&random[0]) > ELIMINATIONS * random[0].elimination_cost();
        if !(is_class || is_vector) || !(pays || Forced::Counted.is_on()) {
            return None;
        }
        let most = (QUOTIENT_BITS / field.bits_per_digit()) as usize;
        let transposes: Vec<_> = generators.iter().map(Matrix::transposed).collect();
        let shape = |height: usize| {
            let rows = is_class.then(|| small_submodule(generators, height, rng));
            let height = rows.as_ref().map_or(1, Subspace::dimension);
            let functionals = small_submodule(&transposes, most.checked_div(height)?, rng);
            Some((height * functionals.dimension(), rows, functionals))
        };
        let heights = [1, 2, most.isqrt(), most / 2].into_iter().take(if is_class { 4 } else { 1 });
        let (size, rows, functionals) = heights.filter_map(shape).max_by_key(|shape| shape.0)?;
        if size == 0 || ((size as f64 * field.bits_per_digit()) < FEWEST_BITS && !Forced::Counted.is_on()) {
            return None;
        }
        let kernel = functionals.annihilator();
        let mut helper =
            Self { columns: kernel.quotient_map(), kernel, rows, labels: Vec::new(), orbits: Vec::new() };
        let induced = generators.iter().map(|x| helper.induced(x)).collect::<Option<Vec<_>>>()?;
        helper.labels = Traced::generators(&induced);
        runtime::note(|| format!("a quotient of dimension {size} helps"));
        random.iter().all(|x| helper.induced(x).is_some()).then_some(helper)
    }

    fn flattened(block: &Matrix) -> Matrix {
        Matrix::side_by_side(&Vec::from_iter((0..block.rows()).map(|i| block.row(i))))
    }

    /// How `x` acts on the images, if it does.
    fn induced(&self, x: &Matrix) -> Option<Matrix> {
        let free = self.kernel.free_columns();
        let right = self.kernel.is_invariant(x).then(|| x.rows_at(free).mul(&self.columns))?;
        let Some(rows) = &self.rows else { return Some(right) };
        let left = rows.is_invariant(x).then(|| rows.basis().mul(x).columns_at(&rows.pivots()).inverse())?;
        let image = |unit: usize| {
            let (i, j) = (unit / right.rows(), unit % right.rows());
            Self::flattened(&left.columns_at(&[i]).mul(&right.row(j)))
        };
        Some(Matrix::one_above_another(&Vec::from_iter((0..left.rows() * right.rows()).map(image))))
    }

    fn image(&self, point: &Point<Matrix>) -> Point<Matrix> {
        let x = point.element().expect("a matrix moves no integers");
        Point::vectors(&Self::flattened(
            &self.rows.as_ref().map_or(x.clone(), |rows| rows.basis().mul(&x)).mul(&self.columns),
        ))
    }

    /// A point of the same suborbit with the first image of its orbit, and random elements that keep this image.
    pub fn standardise(
        &mut self,
        point: &Point<Matrix>,
        random: &[Matrix],
        cost: &mut f64,
        rng: &mut Rng,
    ) -> Option<(Point<Matrix>, Vec<Matrix>)> {
        let image = self.image(point);
        if let Some((orbit, path)) =
            self.orbits.iter().find_map(|orbit| Some((orbit, orbit.images.path_to(&image.words)?)))
        {
            *cost += path.len() as f64 * point.action.cost(&random[0]);
            return Some((
                path.iter().rev().fold(point.clone(), |point, &label| point.image(&orbit.steps[label])),
                orbit.random.clone(),
            ));
        }
        let images = Matrix::numbered(&Request::new(&image, &self.labels, 1024.0, Certainty::default()), rng)
            .ok()??;
        let lifts = Traced::program(images.labels(), &self.labels)
            .evaluate(&random[0], &Traced::generators(&random[..GENERATORS]));
        let steps: Vec<_> = lifts.iter().map(|label| label.value.inverse()).collect();
        let stripped = |x: &Matrix| {
            let x = x.mul(&random[rng.random_range(0..random.len())]);
            let path = images.path_to(&self.image(&point.image(&x)).words)?;
            Some(x.times(path.iter().rev().map(|&label| &steps[label])))
        };
        let random = random.iter().map(stripped).collect::<Option<Vec<_>>>()?;
        *cost += 300.0 * images.len() as f64 + 12.0 * random.len() as f64 * random[0].product_cost();
        self.orbits.push(HelpedOrbit { images, steps, random: random.clone() });
        Some((point.clone(), random))
    }
}
