//! The names of other theories, so that an error can say what was meant.

/// The kind of thing that a sort of this name holds.
pub fn sort_kind(name: &str) -> Option<&'static str> {
    Some(match name {
        "Array" => "arrays",
        "BitVec" => "bit-vectors",
        "String" | "RegLan" | "RegEx" | "Unicode" => "strings",
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" | "RoundingMode" => "floating-point numbers",
        "Seq" | "Set" | "Bag" | "List" | "Tuple" => "collections",
        "FiniteField" => "finite fields",
        "->" => "higher-order functions",
        _ => return None,
    })
}

/// The kind of thing that a function or constant of this name is about.
pub fn function_kind(name: &str) -> Option<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    Some(match name {
        "select" | "store" | "const" | "as-array" => "arrays",
        "concat" | "extract" | "zero_extend" | "sign_extend" | "rotate_left" | "rotate_right" | "repeat" => {
            "bit-vectors"
        }
        _ if starts(&["bv", "int2bv", "nat2bv", "int_to_bv", "ubv_to", "sbv_to"]) => "bit-vectors",
        _ if starts(&["str.", "re.", "int.to.str"]) => "strings",
        _ if name == "fp" || starts(&["fp.", "to_fp"]) => "floating-point numbers",
        _ if starts(&["seq.", "set.", "bag."]) => "collections",
        "match" | "is" => "datatypes",
        "lambda" => "higher-order functions",
        _ => return None,
    })
}
