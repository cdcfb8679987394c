//! Processes that work on one job. All that a transport has to offer is an all-to-all exchange.

use std::fmt::Debug;
use std::sync::Arc;

use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// The longest message, in words, into which a long one is cut.
const LONGEST_MESSAGE: usize = 1 << 20;

/// An all-to-all exchange among the ranks of a job, such as MPI offers.
pub trait Transport: Debug + Send + Sync {
    fn rank(&self) -> usize;
    fn size(&self) -> usize;
    /// Sends the `i`th part of `sent` to rank `i`, and fills the `i`th part of `received` from it.
    /// All ranks call this in the same order, never from two threads at once. It calls
    /// `checkpoint` while it waits.
    fn swap(&self, sent: &[u8], sent_lens: &[usize], received: &mut [u8], received_lens: &[usize]);
}

/// The ranks of a job. Every rank must call each method that communicates.
#[derive(Debug, Clone, Default)]
pub struct Team(Option<Arc<dyn Transport>>);

impl Team {
    pub fn new(transport: Arc<dyn Transport>) -> Self {
        Self(Some(transport).filter(|transport| transport.size() > 1))
    }

    /// The number of this process, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |transport| transport.rank())
    }

    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, |transport| transport.size())
    }

    /// Sends the `i`th part of `sent` to rank `i`, and fills the `i`th part of `received` from it.
    pub fn swap<T: Pod>(&self, sent: &[T], sent_lens: &[usize], received: &mut [T], received_lens: &[usize]) {
        let bytes = |lens: &[usize]| lens.iter().map(|len| len * size_of::<T>()).collect::<Vec<_>>();
        match &self.0 {
            Some(transport) => transport.swap(
                cast_slice(sent),
                &bytes(sent_lens),
                cast_slice_mut(received),
                &bytes(received_lens),
            ),
            None => received.copy_from_slice(sent),
        }
    }

    /// Given how much this rank has for each, how much each has for this one.
    pub fn announce(&self, lens: &[usize]) -> Vec<usize> {
        let (ones, mut received_lens) = (vec![1; self.size()], vec![0; self.size()]);
        self.swap(lens, &ones, &mut received_lens, &ones);
        received_lens
    }

    fn exchange(&self, sent: &[u64], lens: &[usize], received: &mut Vec<u64>) -> Vec<usize> {
        let received_lens = self.announce(lens);
        received.resize(received_lens.iter().sum(), 0);
        self.swap(sent, lens, received, &received_lens);
        received_lens
    }

    /// One message to each rank, and one from each.
    pub fn exchange_messages(&self, messages: &[Vec<u64>]) -> Vec<Vec<u64>> {
        let mut received = Vec::new();
        let lens = self.exchange(
            &messages.concat(),
            &messages.iter().map(Vec::len).collect::<Vec<_>>(),
            &mut received,
        );
        let mut words = received.into_iter();
        lens.into_iter().map(|len| words.by_ref().take(len).collect()).collect()
    }

    /// The `value` of each rank.
    pub fn gather(&self, value: u64) -> Vec<u64> {
        self.exchange_messages(&vec![vec![value]; self.size()]).concat()
    }

    /// Whether all ranks have the same `value`.
    pub fn agrees(&self, value: u64) -> bool {
        self.gather(value).into_iter().all(|other| other == value)
    }

    /// The `words` of rank 0.
    pub fn broadcast(&self, mut words: Vec<u64>) -> Vec<u64> {
        let len = self.gather(words.len() as u64)[0] as usize;
        if self.rank() > 0 {
            words = vec![0; len];
        }
        self.unite(&mut words);
        words
    }

    /// Sets each bit that some rank has set. Each rank merges one share of a message.
    pub fn unite(&self, words: &mut [u64]) {
        let (size, mut shares) = (self.size(), Vec::new());
        for message in words.chunks_mut(LONGEST_MESSAGE).filter(|_| size > 1) {
            let lens: Vec<usize> = (0..size).map(|rank| (message.len() + rank) / size).collect();
            let own = self.exchange(message, &lens, &mut shares)[0];
            let merged: Vec<u64> =
                (0..own).map(|i| shares[i..].iter().step_by(own).fold(0, |a, b| a | b)).collect();
            self.swap(&merged.repeat(size), &vec![own; size], message, &lens);
        }
    }
}

/// Ranks that are threads of one process, for the tests of all crates.
pub mod threads {
    use std::sync::{Mutex, mpsc};
    use std::time::Duration;

    use super::*;

    #[derive(Debug)]
    struct Channels {
        rank: usize,
        to: Vec<mpsc::Sender<Vec<u8>>>,
        from: Mutex<Vec<mpsc::Receiver<Vec<u8>>>>,
    }

    impl Transport for Channels {
        fn rank(&self) -> usize {
            self.rank
        }

        fn size(&self) -> usize {
            self.to.len()
        }

        fn swap(&self, mut sent: &[u8], sent_lens: &[usize], mut received: &mut [u8], lens: &[usize]) {
            for (to, &len) in self.to.iter().zip(sent_lens) {
                to.send(sent.split_off(..len).unwrap().to_vec()).unwrap();
            }
            for (from, &len) in self.from.lock().unwrap().iter().zip(lens) {
                let message = from.recv_timeout(Duration::from_secs(100)).unwrap();
                received.split_off_mut(..len).unwrap().copy_from_slice(&message);
            }
        }
    }

    /// Runs `work` on `size` threads that act as the ranks of one team, and returns the results by rank.
    pub fn on_ranks<T: Send>(size: usize, work: impl Fn(Team) -> T + Sync) -> Vec<T> {
        let mut senders = vec![Vec::new(); size];
        let mut receiver = |from: usize| {
            let (sender, receiver) = mpsc::channel();
            senders[from].push(sender);
            receiver
        };
        let receivers: Vec<Vec<_>> = (0..size).map(|_| (0..size).map(&mut receiver).collect()).collect();
        std::thread::scope(|scope| {
            let start = |(rank, (to, from))| {
                let (team, work) =
                    (Team::new(Arc::new(Channels { rank, to, from: Mutex::new(from) })), &work);
                scope.spawn(move || work(team))
            };
            let ranks: Vec<_> = senders.into_iter().zip(receivers).enumerate().map(start).collect();
            ranks.into_iter().map(|rank| rank.join().unwrap()).collect()
        })
    }
}
