//! The choice of instruction set, made once at run time.

use std::sync::LazyLock;

/// An instruction set that this processor has: the kernels' safety rests on that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simd(InstructionSet);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum InstructionSet {
    Portable,
    Avx2,
    /// With GFNI, VBMI and VNNI: Ice Lake, Zen 4 and later.
    Avx512,
    Neon,
}

impl Simd {
    /// Every path that this processor can run, the best one last.
    pub fn supported() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let (avx2, avx512) = {
            use std::arch::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt");
            let avx512 = has!("avx512f") && has!("avx512bw") && has!("avx512vl") && has!("avx512dq");
            let extras = has!("avx512vbmi") && has!("avx512vnni") && has!("gfni");
            (avx2, avx2 && avx512 && extras)
        };
        #[cfg(not(target_arch = "x86_64"))]
        let (avx2, avx512) = (false, false);
        let neon = cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"));
        [
            (InstructionSet::Portable, true),
            (InstructionSet::Avx2, avx2),
            (InstructionSet::Avx512, avx512),
            (InstructionSet::Neon, neon),
        ]
        .into_iter()
        .filter_map(|(set, present)| present.then_some(Self(set)))
        .collect()
    }

    /// The path that `HUGEGRP_SIMD` names if the processor has it, otherwise the best one.
    #[inline]
    pub fn active() -> Self {
        static ACTIVE: LazyLock<Simd> = LazyLock::new(|| {
            let supported = Simd::supported();
            let wish = std::env::var("HUGEGRP_SIMD").unwrap_or_default();
            *supported.iter().find(|simd| simd.name() == wish).unwrap_or(&supported[supported.len() - 1])
        });
        *ACTIVE
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            InstructionSet::Portable => "portable",
            InstructionSet::Avx2 => "avx2",
            InstructionSet::Avx512 => "avx512",
            InstructionSet::Neon => "neon",
        }
    }

    pub fn has_avx2(self) -> bool {
        matches!(self.0, InstructionSet::Avx2 | InstructionSet::Avx512)
    }

    pub fn has_avx512(self) -> bool {
        self.0 == InstructionSet::Avx512
    }

    pub fn has_neon(self) -> bool {
        self.0 == InstructionSet::Neon
    }

    /// Runs `work` compiled for this instruction set. That reaches only what is inlined into it,
    /// so mark the closure and its loops `#[inline(always)]`.
    #[inline]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512bw,avx512vl,avx512dq")]
            fn avx512<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            match self.0 {
                // SAFETY: `supported` found these features.
                InstructionSet::Avx512 => return unsafe { avx512(work) },
                // SAFETY: `supported` found these features.
                InstructionSet::Avx2 => return unsafe { avx2(work) },
                InstructionSet::Portable | InstructionSet::Neon => {}
            }
        }
        work()
    }
}

/// The positions of the set bits, in rising order.
pub fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let (mut words, mut base, mut bits) = (words.iter(), 0, 0u64);
    std::iter::from_fn(move || {
        while bits == 0 {
            (bits, base) = (*words.next()?, base + 64);
        }
        let bit = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(base - 64 + bit)
    })
}
