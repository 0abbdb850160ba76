//! Durations and counts, which add up over recordings.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use serde::Serialize;

use crate::data::Time;

/// Values by true label and then by predicted label. Null is the empty label, and pairs that never
/// occur are left out.
pub type ClassTable<T> = BTreeMap<String, BTreeMap<String, T>>;

/// Defines a struct whose fields share one type and are added one by one.
macro_rules! counts {
    ($(#[$doc:meta])* $name:ident of $unit:ty { $($(#[$field_doc:meta])* $field:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $unit,)*
        }

        impl $name {
            /// The sum of all fields.
            pub fn total(&self) -> $unit {
                <$unit>::default() $(+ self.$field)*
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                $(self.$field += other.$field;)*
            }
        }
    };
}

counts! {
    /// The scored time, divided for one class against all else: Ward's two-class segment error
    /// table.
    TimeCounts of Time {
        /// True and predicted.
        tp,
        /// Neither true nor predicted.
        tn,
        /// True events that were missed altogether.
        deletion,
        /// Missed between two found parts of a true event.
        fragmenting,
        /// Missed before the first found part of a true event.
        underfill_start,
        /// Missed after the last found part of a true event.
        underfill_end,
        /// Predicted events that meet no true one.
        insertion,
        /// Predicted between two true events, joining them.
        merge,
        /// Predicted ahead of a true event.
        overfill_start,
        /// Predicted beyond a true event.
        overfill_end,
    }
}

impl TimeCounts {
    /// True, but not predicted.
    pub fn false_negative(&self) -> Time {
        self.deletion + self.fragmenting + self.underfill_start + self.underfill_end
    }

    /// Predicted, but not true.
    pub fn false_positive(&self) -> Time {
        self.insertion + self.merge + self.overfill_start + self.overfill_end
    }

    /// The time in which the class is true.
    pub fn truth(&self) -> Time {
        self.tp + self.false_negative()
    }

    /// The time in which the class is predicted.
    pub fn predicted(&self) -> Time {
        self.tp + self.false_positive()
    }
}

counts! {
    /// One class's events, by Ward's categories.
    EventCounts of u64 {
        /// C: pairs of a true and a predicted event that overlap each other and no other.
        correct,
        /// D: true events that no predicted one overlaps.
        deleted,
        /// F: true events that several predicted ones overlap.
        fragmented,
        /// FM: true events that are both fragmented and merged.
        fragmented_merged,
        /// M: true events that share a predicted event with another.
        merged,
        /// M': predicted events that overlap several true ones.
        merging,
        /// FM': predicted events that are both fragmenting and merging.
        fragmenting_merging,
        /// F': predicted events that share a true event with another.
        fragmenting,
        /// I': predicted events that overlap no true one.
        inserted,
    }
}

impl EventCounts {
    /// The number of true events.
    pub fn truth(&self) -> u64 {
        self.correct + self.deleted + self.fragmented + self.fragmented_merged + self.merged
    }

    /// The number of predicted events.
    pub fn predicted(&self) -> u64 {
        self.correct + self.merging + self.fragmenting_merging + self.fragmenting + self.inserted
    }
}

counts! {
    /// Wrongly labelled time, by its error in the predicted event and then in the true event.
    /// Runs of Null count as events. No other pairs can occur.
    SegmentErrors of Time {
        /// ID.
        insertion_deletion,
        /// IU.
        insertion_underfill,
        /// IF.
        insertion_fragmenting,
        /// OD.
        overfill_deletion,
        /// OU.
        overfill_underfill,
        /// MD.
        merge_deletion,
    }
}

counts! {
    /// The scored time, divided over all classes at once as in the Opportunity challenge.
    Misalignment of Time {
        /// The right class, other than Null.
        correct,
        /// Null on both sides.
        true_null,
        /// A class predicted in Null, just before or after a true event of it.
        overfill,
        /// Null predicted at the start or end of a found event.
        underfill,
        /// A class predicted in Null, by an event that meets no true one of it.
        insertion,
        /// A class predicted in Null, between two true events of it.
        merge,
        /// Null predicted between found parts of an event.
        fragmentation,
        /// Null predicted in an event that was missed altogether.
        deletion,
        /// One class taken for another, neither of them Null.
        substitution,
    }
}

counts! {
    /// Events of no length within the range. They cover no time, so they enter only the collar F1.
    PointEvents of u64 {
        /// In the truth.
        truth,
        /// In the prediction.
        prediction,
    }
}
