//! The ranks that an MPI launcher has started, as a team.

use std::env;

use hugegrp_arith::runtime::Team;

/// Where launchers put a process's number.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];
/// Where they put the number of processes. Slurm's comes last, since `mpirun` starts its daemons
/// with `srun`, and the ranks inherit the number of those.
const SIZE_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

fn first_set(names: &[&'static str]) -> Option<(&'static str, u64)> {
    names.iter().find_map(|&name| Some((name, env::var(name).ok()?.parse().ok()?)))
}

/// The setting which shows that a launcher started this process as one of several.
fn sign_of_others() -> Option<String> {
    let later_rank = |names: &[_]| first_set(names).filter(|&(_, rank)| rank > 0);
    let sign = match first_set(&SIZE_VARIABLES) {
        // The shell of `srun --pty` is task 0 of several, but what is typed there runs once.
        Some(("SLURM_STEP_NUM_TASKS", _)) if env::var_os("SLURM_PTY_PORT").is_some() => {
            later_rank(&["SLURM_PROCID"])
        }
        Some(size) => Some(size).filter(|&(_, size)| size > 1),
        None => later_rank(&RANK_VARIABLES),
    };
    sign.map(|(name, value)| format!("{name}={value}"))
}

pub use implementation::{World, abort};

#[cfg(not(feature = "mpi"))]
mod implementation {
    use super::*;

    pub struct World;

    impl World {
        pub fn join() -> Result<(Self, Team), String> {
            match sign_of_others() {
                Some(sign) => Err(format!(
                    "a launcher started several processes ({sign}), but this build has no MPI; \
                     install it, then run ./configure --with-mpi && make"
                )),
                None => Ok((Self, Team::default())),
            }
        }
    }

    pub fn abort(code: u8) -> ! {
        std::process::exit(code.into())
    }
}

#[cfg(feature = "mpi")]
mod implementation {
    use std::sync::Arc;
    use std::time::{Duration, Instant};
    use std::{panic, thread};

    use hugegrp::Failure;
    use hugegrp_arith::runtime::{self, Error, Transport};
    use mpi::Threading;
    use mpi::environment::Universe;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::{Communicator, Destination, Source};

    use super::*;

    const LONGEST_NAP: Duration = Duration::from_millis(2);
    const LEAST_SPIN: Duration = Duration::from_secs(2);
    /// The bytes a second of a slow network. An exchange that takes longer is waiting for a rank.
    const SLOWEST_TRANSFER: f64 = 1e7;
    /// MPI counts bytes in an `int`.
    const LONGEST_PIECE: usize = 1 << 30;

    /// MPI ends when this is dropped.
    pub struct World {
        _universe: Option<Universe>,
    }

    impl World {
        pub fn join() -> Result<(Self, Team), String> {
            // MPI is slow to start, so it is left alone without a launcher.
            let others = sign_of_others();
            if others.is_none() && first_set(&RANK_VARIABLES).is_none() {
                return Ok((Self { _universe: None }, Team::default()));
            }
            let started = mpi::initialize_with_threading(Threading::Serialized);
            let (universe, _) = started
                .filter(|(_, level)| *level >= Threading::Serialized)
                .ok_or("this MPI does not support threads")?;
            let ranks =
                Ranks { rank: universe.world().rank() as usize, size: universe.world().size() as usize };
            // An MPI that does not understand the launcher makes each process a world of its own.
            if let Some(sign) = others.filter(|_| ranks.size == 1) {
                let library = mpi::environment::library_version().unwrap_or_default();
                let library = library.split([',', '\n', '\0']).next().unwrap_or_default();
                return Err(format!(
                    "a launcher started several processes ({sign}), but the MPI of this build ({}) sees \
                     only one; use the launcher of that MPI, or srun with a fitting --mpi, or configure \
                     with the launcher's MPICC and build again",
                    library.split_whitespace().collect::<Vec<_>>().join(" ")
                ));
            }
            Ok((Self { _universe: Some(universe) }, Team::new(Arc::new(ranks))))
        }
    }

    /// Ends all ranks, since the others would wait for this one for ever.
    pub fn abort(code: u8) -> ! {
        SimpleCommunicator::world().abort(code.into())
    }

    #[derive(Debug)]
    struct Ranks {
        rank: usize,
        size: usize,
    }

    impl Transport for Ranks {
        fn rank(&self) -> usize {
            self.rank
        }

        fn size(&self) -> usize {
            self.size
        }

        /// The counts and offsets of MPI's own all-to-all end at 2 GiB in all, so each pair of ranks
        /// trades pieces. Both know the length, and MPI keeps the pieces in order.
        fn swap(&self, mut sent: &[u8], sent_lens: &[usize], mut received: &mut [u8], lens: &[usize]) {
            // A blocking call would spin, on a core that this rank's other work needs. But data
            // follows its announcement, when all ranks are here, and moves only while they poll.
            let spin = match sent.len().max(received.len()) {
                bytes if bytes <= 64 * self.size => Duration::ZERO,
                bytes => LEAST_SPIN + Duration::from_secs_f64(bytes as f64 / SLOWEST_TRANSFER),
            };
            let (world, started) = (SimpleCommunicator::world(), Instant::now());
            mpi::request::scope(|scope| {
                let mut requests = Vec::new();
                for (rank, (&sent_len, &len)) in sent_lens.iter().zip(lens).enumerate() {
                    let (outgoing, incoming) = (sent.split_off(..sent_len))
                        .zip(received.split_off_mut(..len))
                        .expect("the parts lie in the buffers");
                    if rank == self.rank {
                        incoming.copy_from_slice(outgoing);
                        continue;
                    }
                    let other = world.process_at_rank(rank as mpi::Rank);
                    for piece in incoming.chunks_mut(LONGEST_PIECE) {
                        requests.push(other.immediate_receive_into(scope, piece));
                    }
                    for piece in outgoing.chunks(LONGEST_PIECE) {
                        requests.push(other.immediate_send(scope, piece));
                    }
                }
                // Testing one request moves all of them.
                for mut request in requests {
                    while let Err(pending) = request.test() {
                        request = pending;
                        pause(started.elapsed(), spin);
                    }
                }
            });
        }
    }

    fn pause(waited: Duration, spin: Duration) {
        if waited < spin {
            thread::yield_now();
        } else {
            thread::sleep((waited / 16).min(LONGEST_NAP));
        }
        // An exchange cannot be cancelled, so the job cannot unwind from here.
        if let Err(reason) = panic::catch_unwind(runtime::checkpoint) {
            crate::fail(&Failure::new(reason.downcast_ref().unwrap_or(&Error::Interrupted)), false, true);
        }
    }

    #[test]
    #[ignore = "needs three ranks and 5 GiB; tst/cluster.sh runs it"]
    fn an_exchange_may_exceed_two_gibibytes() {
        let (_world, team) = World::join().unwrap();
        assert_eq!(team.size(), 3);
        // The long part is too long for one count, and puts the parts after it beyond any offset.
        let len = |from: usize, to: usize| if (from, to) == (0, 1) { (1 << 28) + 5 } else { 3 * from + to };
        let part = |from: usize, to: usize| (0..len(from, to)).map(move |i| (9 * i + 3 * from + to) as u64);
        let own = team.rank();
        let sent: Vec<u64> = (0..3).flat_map(|to| part(own, to)).collect();
        let sent_lens = [0, 1, 2].map(|to| len(own, to));
        let lens = team.announce(&sent_lens);
        let mut received = vec![0; lens.iter().sum()];
        team.swap(&sent, &sent_lens, &mut received, &lens);
        assert!(received.into_iter().eq((0..3).flat_map(|from| part(from, own))));
    }
}
