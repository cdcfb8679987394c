//! The file from which an unfinished enumeration goes on. While it exists, its directory serves no
//! other enumeration.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::action::{Point, Program, Storable, Traced};
use crate::orbit::schreier::spanning::Spanning;
use crate::orbit::schreier::tree::{Layout, Tree};
use crate::orbit::{Purpose, Request};
use crate::runtime::{self, Error, Result, Team, disk};
use crate::store::{self, Content, Opened, Reader, damaged};

const NAME: &str = "hugegrp.checkpoint";
/// Work goes on for this many times as long as the last checkpoint took.
const WORK_PER_CHECKPOINT: u32 = 20;

/// The root of an unfinished enumeration, and the length that it expects.
pub struct Unfinished<E> {
    pub root: Point<E>,
    pub expected: f64,
}

/// What a checkpoint belongs to, apart from its root.
struct Owner<E: Storable> {
    path: PathBuf,
    purpose: Purpose,
    generators: Vec<E>,
}

impl<E: Storable> Owner<E> {
    fn new(directory: &Path, purpose: Purpose, generators: &[Traced<E>]) -> Self {
        Self { path: directory.join(NAME), purpose, generators: Traced::values(generators) }
    }

    /// What `read` makes of the rest of the file; `None` if it is for another job.
    fn open<T>(
        &self,
        read: impl FnOnce(&mut Reader, Unfinished<E>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        store::load(&self.path, |opened| {
            let Opened::Other(Content::Checkpoint, reader) = opened else { return Ok(None) };
            if [reader.number()?, reader.number()?] != [E::ORBIT as u64, self.purpose as u64] {
                return Ok(None);
            }
            let (expected, (identity, generators)) = (reader.number()? as f64, E::read_group(reader)?);
            if generators.len() != self.generators.len()
                || !generators.iter().zip(&self.generators).all(|(a, b)| a.equals(b))
            {
                return Ok(None);
            }
            let root = Point::read(reader, &identity)?;
            read(reader, Unfinished { root, expected })
        })
    }
}

/// What the current job's directory holds for these generators and this purpose.
pub fn unfinished<E: Storable>(purpose: Purpose, generators: &[Traced<E>]) -> Option<Unfinished<E>> {
    Owner::<E>::new(&runtime::directory()?, purpose, generators)
        .open(|_, unfinished| Ok(Some(unfinished)))
        .ok()?
}

/// Does nothing for an enumeration that a second call would not repeat, and on ranks other than 0.
pub(super) struct Checkpoint<E: Storable>(Option<Claim<E>>);

struct Claim<E: Storable> {
    owner: Owner<E>,
    /// The generators as the labels name them.
    traced: Vec<Traced<E>>,
    expected: u64,
    lock: Option<File>,
    due: Instant,
}

impl<E: Storable> Checkpoint<E> {
    /// Takes the directory, and gives every rank what was done before.
    pub fn claim(request: &Request<E>, directory: &Path, team: &Team) -> Result<(Self, Option<Spanning<E>>)> {
        disk::prepare(directory, 0.0)?;
        let Some(purpose) = request.purpose.filter(|_| !runtime::has_sequel()) else {
            return Ok((Self(None), None));
        };
        let (owner, generators) =
            (Owner::<E>::new(directory, purpose, request.generators), request.generators);
        if team.rank() > 0 {
            return Ok((Self(None), share(request, None, team)));
        }
        // Where there are no locks, the file alone guards the directory.
        let lock = File::open(directory).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(Error::file(
                directory,
                "another job is enumerating an orbit there; use another directory",
            ));
        }
        let read = |reader: &mut Reader, Unfinished { root, .. }: Unfinished<E>| {
            if root.words != request.root.words
                || root.action.describe() != request.root.action.describe()
                || !root.is_like(request.root)
            {
                return Ok(None);
            }
            let orbit = Spanning::read(reader, &root, &generators[0].value, generators)?;
            reader.finish()?;
            (orbit.tree.layout() == Layout::ByPoint)
                .then_some(Some(orbit))
                .ok_or_else(|| damaged("its tree is of another kind"))
        };
        let refusal = || {
            Error::file(
                directory,
                format!(
                    "it belongs to another job, which is unfinished; use another directory, or delete {NAME} there"
                ),
            )
        };
        let resumed = owner.path.exists().then(|| owner.open(read)?.ok_or_else(refusal)).transpose()?;
        resumed.as_ref().inspect(|orbit| runtime::note(|| format!("resuming with {} points", orbit.len())));
        let claim = Claim {
            owner,
            traced: generators.to_vec(),
            expected: request.expected as u64,
            lock,
            due: Instant::now(),
        };
        Ok((Self(Some(claim)), share(request, resumed, team)))
    }

    /// Writes the state, if that is due.
    pub fn offer(&mut self, orbit: &Spanning<E>) -> Result<()> {
        let Some(claim) = self.0.as_mut().filter(|claim| Instant::now() >= claim.due) else { return Ok(()) };
        let (started, Owner { path, purpose, generators }) = (Instant::now(), &claim.owner);
        store::save_native(path, Content::Checkpoint, |writer| {
            [E::ORBIT as u64, *purpose as u64, claim.expected]
                .into_iter()
                .for_each(|number| writer.number(number));
            E::write_group(writer, &generators[0].identity(), generators);
            orbit.root.write(writer);
            orbit.write(writer, &claim.traced);
            Ok(())
        })?;
        claim.due = Instant::now() + (started.elapsed() * WORK_PER_CHECKPOINT).min(Duration::from_secs(600));
        Ok(())
    }

    /// The file stays until the whole job has its answer.
    pub fn finish(mut self, orbit: &Spanning<E>) -> Result<()> {
        if let Some(claim) = self.0.as_mut().filter(|claim| claim.owner.purpose != Purpose::Orbit) {
            claim.due = Instant::now();
            self.offer(orbit)?;
        }
        if let Some(Claim { owner: Owner { path, .. }, lock, .. }) = self.0 {
            runtime::set_sequel(move || drop((fs::remove_file(path), lock)));
        }
        Ok(())
    }

    pub fn discard(self) -> Result<()> {
        let path = self.0.as_ref().map(|claim| &claim.owner.path).filter(|path| path.exists());
        path.map_or(Ok(()), |path| {
            fs::remove_file(path).map_err(|error| Error::io(path, "cannot remove it", &error))
        })
    }
}

/// Hands what rank 0 has `resumed` to all.
fn share<E: Storable>(
    request: &Request<E>,
    resumed: Option<Spanning<E>>,
    team: &Team,
) -> Option<Spanning<E>> {
    if team.size() == 1 || team.gather(resumed.is_some().into())[0] == 0 {
        return resumed;
    }
    let (generators, labels) = (request.generators, resumed.as_ref().map(|orbit| &orbit.labels));
    let program = labels.map(|labels| Traced::program(labels, generators).to_words());
    let labels = Program::from_words(&team.broadcast(program.unwrap_or_default()), generators.len())?
        .evaluate(&generators[0].value, generators);
    let tree = Tree::broadcast(resumed.map(|orbit| orbit.tree), labels.len(), team);
    Some(Spanning { tree, ..Spanning::new(request.root.clone(), labels, Layout::ByPoint) })
}
