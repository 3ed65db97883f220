//! Theories other than arithmetic. A script may declare and define with them, but the solver runs no command that uses
//! them.

/// Why a command is not read.
pub enum Fault {
    /// It is ill-formed, or the checker cannot tell what it does. The script is refused for this cause.
    Refused(String),
    OtherTheory,
}

pub type Checked<T> = Result<T, Fault>;

impl<T: Into<String>> From<T> for Fault {
    fn from(cause: T) -> Fault {
        Fault::Refused(cause.into())
    }
}

const SORTS: &str = "Array BitVec String RegLan RegEx Unicode FloatingPoint Float16 Float32 Float64 Float128 \
    RoundingMode Seq Set Bag List Tuple FiniteField ->";

const FUNCTIONS: &str = "euler select store const as-array concat extract zero_extend sign_extend rotate_left rotate_right repeat fp match is lambda";

const FUNCTION_PREFIXES: &str = "bv int2bv nat2bv int_to_bv ubv_to sbv_to str. re. int.to.str fp. to_fp seq. set. bag.";

pub fn is_foreign_sort(name: &str) -> bool {
    SORTS.split(' ').any(|own| own == name)
}

pub fn is_foreign_function(name: &str) -> bool {
    FUNCTIONS.split(' ').any(|own| own == name) || FUNCTION_PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
}
