//! Variables for the rivals that use `ena`.

/// Declares `Key`, whose `Value` is a level or a `$Bound`.
#[allow(unused_macros)]
macro_rules! keys {
    ($Bound:ty) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        struct Key(u32);

        #[derive(Clone, Debug)]
        enum Value {
            Free { level: u32 },
            Bound($Bound),
        }

        impl ena::unify::UnifyValue for Value {
            type Error = ena::unify::NoError;

            fn unify_values(left: &Self, right: &Self) -> Result<Self, Self::Error> {
                Ok(match (left, right) {
                    (Self::Free { level: a }, Self::Free { level: b }) => Self::Free { level: *a.min(b) },
                    (Self::Free { .. }, bound) | (bound, _) => bound.clone(),
                })
            }
        }

        impl ena::unify::UnifyKey for Key {
            type Value = Value;

            fn index(&self) -> u32 {
                self.0
            }
            fn from_index(index: u32) -> Self {
                Self(index)
            }
            fn tag() -> &'static str {
                "Key"
            }
        }
    };
}
