//! The CPU features that kernels may use, detected once at run time.
//!
//! `SIMVAL_DISABLE_CPU`, a comma-separated list of `sha`, `adx` and `avx2`, or `all`, makes simval
//! take the portable twins instead. It changes speed and never a result.

use std::sync::LazyLock;

/// A feature is `true` only if the CPU has it; unsafe kernels rely on that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Features {
    /// The SHA extensions, with SSSE3 and SSE4.1.
    pub sha: bool,
    /// BMI2 and ADX.
    pub adx: bool,
    /// AVX2.
    pub avx2: bool,
}

/// The features in use by this process.
#[inline]
pub fn features() -> Features {
    static IN_USE: LazyLock<Features> =
        LazyLock::new(|| detect().without(&std::env::var("SIMVAL_DISABLE_CPU").unwrap_or_default()));
    *IN_USE
}

// The kernels take addresses to have 64 bits.
#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
fn detect() -> Features {
    Features {
        sha: is_x86_feature_detected!("sha")
            && is_x86_feature_detected!("ssse3")
            && is_x86_feature_detected!("sse4.1"),
        adx: is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("adx"),
        avx2: is_x86_feature_detected!("avx2"),
    }
}

#[cfg(not(all(target_arch = "x86_64", target_pointer_width = "64")))]
fn detect() -> Features {
    Features::default()
}

impl Features {
    fn without(self, disabled: &str) -> Self {
        let allowed = |name| !disabled.split(',').any(|item| item.trim() == name || item.trim() == "all");
        Self {
            sha: self.sha && allowed("sha"),
            adx: self.adx && allowed("adx"),
            avx2: self.avx2 && allowed("avx2"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Features;

    #[test]
    fn the_list_only_takes_features_away() {
        let all = Features { sha: true, adx: true, avx2: true };
        assert_eq!(all.without(""), all);
        assert_eq!(all.without("other, sha"), Features { sha: false, adx: true, avx2: true });
        assert_eq!(all.without("avx2"), Features { avx2: false, ..all });
        assert_eq!(all.without("all"), Features::default());
        assert_eq!(Features::default().without("adx"), Features::default());
    }
}
