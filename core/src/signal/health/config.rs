//! The settings of the health checks.

use serde::{Deserialize, Serialize};

use crate::support::config::check_range;
use crate::support::error::Result;

/// The `[signal.health]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct HealthConfig {
    /// Whether a stuck or not-worn accelerometer counts as missing.
    pub(crate) drop_dead: bool,
    /// Seconds of one repeated value after which a sensor is stuck.
    pub(super) stuck_after: f64,
    /// Seconds of stillness after which a sensor is not worn.
    pub(super) not_worn_after: f64,
}

impl Default for HealthConfig {
    fn default() -> Self {
        Self { drop_dead: true, stuck_after: 2.0, not_worn_after: 1800.0 }
    }
}

impl HealthConfig {
    pub(crate) fn check(&self) -> Result<()> {
        check_range("stuck_after", self.stuck_after, 0.1..=86_400.0)?;
        check_range("not_worn_after", self.not_worn_after, 10.0..=864_000.0)
    }
}
