//! Base points of matrix groups: in a small section, along a flag, or the best of a search among candidates.

use super::candidates::MatrixCandidates;
use super::modules::flag_point;
use super::search::{Goal, search};
use super::sections::Series;
use super::{BaseStrategy, Choice, LABELS};
use crate::action::on::subspaces::OnSubspaces;
use crate::action::{Element, Point, Source, Traced};
use crate::chain::Chain;
use crate::chain::complete::Tracers;
use crate::linear::{Matrix, Subspace};
use crate::orbit::Enumerable;
use crate::runtime::{self, Certainty, Error, Result, Rng};

/// From this level on the stabilizer is likely to be unipotent, and flags are tried first.
const LONG_BASE: usize = 10;
/// Over a larger field a search may well find a shorter orbit.
const LONGEST_FLAG_ORBIT: f64 = 1e5;

pub struct MatrixBase {
    pub(super) whole: Subspace,
    pub(super) projective: bool,
    wanted: Certainty,
    generators: Vec<Matrix>,
    warned: bool,
    /// Proper submodules for the last level, which are submodules for the levels below it too.
    pub(super) submodules: Vec<Subspace>,
    /// The number of levels that `submodules` holds for.
    depth: usize,
    series: Series,
    /// Whether this is the search within a section, from which only subspaces can be lifted.
    pub(super) in_section: bool,
    pub(super) budget: f64,
}

impl BaseStrategy<Matrix> for MatrixBase {
    fn new(identity: &Matrix, generators: &[Matrix], projective: bool, wanted: Certainty) -> Self {
        Self {
            whole: Subspace::whole(identity.field(), identity.rows()),
            projective,
            wanted,
            generators: generators.to_vec(),
            warned: false,
            submodules: Vec::new(),
            depth: 0,
            series: Series::default(),
            in_section: false,
            budget: f64::INFINITY,
        }
    }

    fn choose(
        &mut self,
        samples: &[Traced<Matrix>],
        may_count: bool,
        chain: &Chain<Matrix>,
        rng: &mut Rng,
    ) -> Result<Choice<Matrix>> {
        /// The products that a level takes besides its orbit.
        const PRODUCTS: f64 = 400.0;
        let (choice, model) = (self.choose_freely(samples, may_count, chain, rng)?, &samples[0].value);
        let length = if choice.counted.is_some() { choice.expected.sqrt() } else { choice.expected };
        self.budget -= LABELS * Matrix::orbit_cost(&choice.base, model, length, self.wanted)
            + PRODUCTS * model.product_cost();
        if self.budget < 0.0 {
            Err(Error::OutOfReach("a chain would take too long".into()))
        } else {
            Ok(choice)
        }
    }

    fn set_budget(&mut self, budget: f64) {
        self.budget = budget;
    }

    /// Where the first orbit is counted, the test of the chain rests on this: see [`witnessed`](crate::chain::bounds::witnessed).
    fn sift_on_samples(
        &self,
        elements: &[Matrix],
        first: usize,
        chain: &Chain<Matrix>,
        rng: &mut Rng,
    ) -> Option<Vec<bool>> {
        self.sift_words(&Vec::from_iter(elements.iter().map(|x| vec![x.clone()])), first, chain, rng)
    }

    fn sift_words(
        &self,
        words: &[Vec<Matrix>],
        first: usize,
        chain: &Chain<Matrix>,
        rng: &mut Rng,
    ) -> Option<Vec<bool>> {
        let tracers = chain.identity.has_long_rows().then(|| Tracers::new(chain, first))??;
        (2 * tracers.len() <= chain.identity.rows()).then_some(())?;
        let seeds = Vec::from_iter(words.iter().map(|_| runtime::fork(rng)));
        Some(runtime::map(words.len(), |i| tracers.sifts(&words[i], &mut seeds[i].clone())))
    }

    fn take_warning(&mut self) {
        self.warned = true;
    }

    fn short_orbit(
        &mut self,
        generators: &[Traced<Matrix>],
        moving: &[Matrix],
        earlier: &[Point<Matrix>],
        rng: &mut Rng,
    ) -> Result<Choice<Matrix>> {
        let wanted = self.wanted;
        let mut candidates = MatrixCandidates::new(self, Traced::values(generators), moving);
        for basis in
            earlier.iter().filter_map(|point| Some(point.action_as::<OnSubspaces>()?.basis(&point.words)))
        {
            candidates.hints.push(candidates.line_point(&basis.row(0)));
        }
        search(
            &mut candidates,
            Goal { moving, fewest_points: true, count_under: None, wanted },
            Source::new(generators, rng),
            rng,
        )
    }
}

impl MatrixBase {
    fn choose_freely(
        &mut self,
        samples: &[Traced<Matrix>],
        may_count: bool,
        chain: &Chain<Matrix>,
        rng: &mut Rng,
    ) -> Result<Choice<Matrix>> {
        if let Some(choice) = self.choose_in_section(chain.levels.len(), &Traced::values(samples), rng) {
            (self.depth, self.submodules) = (chain.levels.len() + 1, Vec::new());
            return match may_count {
                true => Choice::counting(&choice.base, choice.expected, &chain.generators, self.wanted, rng),
                false => Ok(choice),
            };
        }
        // Few samples of a large unipotent group fix much that the group does not.
        if (self.warned || chain.levels.len() >= LONG_BASE)
            && let Some(space) = flag_point(&self.generators, &Traced::values(samples), rng)
        {
            let expected =
                space.basis().field().bits_per_digit().exp2().powi(space.basis().field().degree() as i32);
            if expected < LONGEST_FLAG_ORBIT {
                return Ok(Choice::new(Point::subspace(&space), expected));
            }
        }
        if chain.levels.len() != self.depth {
            self.submodules.clear();
        }
        self.depth = chain.levels.len() + 1;
        let source = if self.warned || (chain.levels.is_empty() && samples.len() < 4) {
            Source::new(samples, rng)
        } else {
            Source::rough(samples, rng)
        };
        let (moving, wanted) = (Traced::values(samples), self.wanted);
        let mut candidates = MatrixCandidates::new(self, moving.clone(), &moving);
        candidates.take_hints(chain, rng);
        search(
            &mut candidates,
            Goal {
                moving: &moving,
                fewest_points: false,
                count_under: may_count.then_some(&chain.generators),
                wanted,
            },
            source,
            rng,
        )
    }

    fn choose_in_section(
        &mut self,
        level: usize,
        samples: &[Matrix],
        rng: &mut Rng,
    ) -> Option<Choice<Matrix>> {
        let (section, induced) =
            samples[0].is_costly().then(|| self.series.small_section(level, samples, rng))??;
        let moving: Vec<_> = induced.into_iter().filter(|x| !x.is_scalar()).collect();
        let mut small = Self {
            in_section: true,
            budget: self.budget,
            ..Self::new(&moving[0].identity(), &moving, true, self.wanted)
        };
        let goal = Goal { moving: &moving, fewest_points: false, count_under: None, wanted: self.wanted };
        let source = Source::new(&Traced::generators(&moving), rng);
        let choice =
            search(&mut MatrixCandidates::new(&mut small, moving.clone(), &moving), goal, source, rng)
                .ok()?;
        Some(Choice::new(Point::in_section(section, choice.base), choice.expected))
    }
}
