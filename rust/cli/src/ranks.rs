//! The ranks that an MPI launcher has started, as a team.

use std::env;

use hugegrp_core::runtime::Team;

/// Whether a launcher started this process. MPI is left alone otherwise, since it is slow to start.
fn is_launched() -> bool {
    ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"].iter().any(|name| env::var_os(name).is_some())
}

pub use implementation::{World, abort};

#[cfg(not(feature = "mpi"))]
mod implementation {
    use super::*;

    pub struct World;

    impl World {
        pub fn join() -> Result<(Self, Team), &'static str> {
            let sizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"].map(env::var_os);
            if is_launched() && sizes.iter().flatten().all(|size| size != "1") {
                return Err("this build has no MPI; install it, then run ./configure --with-mpi && make");
            }
            Ok((Self, Team::default()))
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
    use hugegrp_core::runtime::{self, Error, Transport};
    use mpi::datatype::{Partition, PartitionMut};
    use mpi::environment::Universe;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::{Communicator, CommunicatorCollectives};
    use mpi::{Count, Threading};

    use super::*;

    const LONGEST_NAP: Duration = Duration::from_millis(2);
    const LONGEST_SPIN: Duration = Duration::from_secs(2);

    /// MPI ends when this is dropped.
    pub struct World {
        _universe: Option<Universe>,
    }

    impl World {
        pub fn join() -> Result<(Self, Team), &'static str> {
            if !is_launched() {
                return Ok((Self { _universe: None }, Team::default()));
            }
            let started = mpi::initialize_with_threading(Threading::Serialized);
            let (universe, _) = started
                .filter(|(_, level)| *level >= Threading::Serialized)
                .ok_or("this MPI does not support threads")?;
            let ranks =
                Ranks { rank: universe.world().rank() as usize, size: universe.world().size() as usize };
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

    /// The lengths and the offsets of consecutive parts.
    fn parts(lens: &[usize]) -> (Vec<Count>, Vec<Count>) {
        let narrow = |count: usize| Count::try_from(count).expect("a message is shorter than 2 GiB");
        let offsets = lens.iter().scan(0, |end, len| Some(std::mem::replace(end, *end + len)));
        (lens.iter().copied().map(narrow).collect(), offsets.map(narrow).collect())
    }

    impl Transport for Ranks {
        fn rank(&self) -> usize {
            self.rank
        }

        fn size(&self) -> usize {
            self.size
        }

        fn swap(&self, sent: &[u8], sent_lens: &[usize], received: &mut [u8], received_lens: &[usize]) {
            let ((lens, offsets), (received_lens, received_offsets)) =
                (parts(sent_lens), parts(received_lens));
            let has_data = sent.len().max(received.len()) > 64 * self.size;
            let sent = Partition::new(sent, lens, offsets);
            let mut received = PartitionMut::new(received, received_lens, received_offsets);
            let (world, started) = (SimpleCommunicator::world(), Instant::now());
            mpi::request::scope(|scope| {
                let mut request = world.immediate_all_to_all_varcount_into(scope, &sent, &mut received);
                // A blocking call would spin, on a core that this rank's other work needs. But data
                // follows its announcement, when all ranks are here, and moves only while they poll.
                while let Err(pending) = request.test() {
                    request = pending;
                    match started.elapsed() {
                        waited if has_data && waited < LONGEST_SPIN => thread::yield_now(),
                        waited => thread::sleep((waited / 16).min(LONGEST_NAP)),
                    }
                    // An exchange cannot be cancelled, so the job cannot unwind from here.
                    if let Err(reason) = panic::catch_unwind(runtime::checkpoint) {
                        crate::fail(
                            &Failure::new(reason.downcast_ref().unwrap_or(&Error::Interrupted)),
                            false,
                            true,
                        );
                    }
                }
            });
        }
    }
}
