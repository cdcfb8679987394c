use rand::Rng as _;

use crate::runtime::rng;
use crate::store::tests::{gzip, read};

const FILES: &[(&str, &str)] = &[
    ("b11 := (1,2)(3,\n5);", "[1, 0, 4, 3, 2]"),
    ("a := PermList([2,3,1]);;\nb := ();", "[1, 2, 0] and [0]"),
    ("a := (1,2);\nb := (2,3);\ngens := [b, a];", "[0, 2, 1] and [1, 0]"),
    ("a := (1,2);\nother := (1,3);\nG := Group(a, (2,3));", "[1, 0] and [0, 2, 1]"),
    ("b21 := [\n[1,0],\n[-1,3]\n] * Z(7);", "[[3, 0], [4, 2]] over 7"),
    ("matrix := One(GF(5)) * [[1,7]];", "[[1, 2]] over 5"),
    ("m := [[0*Z(3), Z(3^2)^3, Z(3), -Z(3,2)^-1]];", "[[0, 7, 2, 7]] over 9"),
    ("z := Z(4);\nm := [[1,0]*z, [z^2,z^0]];", "[[2, 0], [3, 1]] over 4"),
    ("m := [[Z(4), Z(8)^0]];", "[[14, 1]] over 64"),
    ("MeatAxe.Matrix := [[1\\\n2, -3]];", "[[12, -3]]"),
    (
        "local r;\nr := rec();\nr.comment := \"a \\\"#\\\" sign\\n\\\n\";\nr.forms := [[[5]]];\n\
         r.generators := [[[1]], [[-1]]];\nreturn r;",
        "[[1]] and [[-1]]",
    ),
    ("return rec(size := 2, generators := [(1,2)]);", "[1, 0]"),
    (
        "/* A group,\n*twice* **/\nG<x,y>:=PermutationGroup<3|\\[\n2,1,3]\n,(1,3)>;\nprint \"G < Sym(3)\";",
        "[1, 0, 2] and [2, 1, 0]",
    ),
    (
        "F:=GF(4); // small\nx:=CambridgeMatrix(1,F,2,[\n\"01\",\n\"23\"]);\nG<x,y>:=MatrixGroup<2,F|x,[1,0,0,3]>;",
        "[[0, 1], [2, 3]] over 4 and [[1, 0], [0, 1]] over 4",
    ),
    ("F:=GF(11,2);\nx:=CambridgeMatrix(3,F,2,\\[120,0,\n11,1]);", "[[120, 0], [11, 1]] over 121"),
    ("F<w>:=GF(9);\nx:=GL(2,F)![w,2,0,w^6];", "[[3, 2], [0, 8]] over 9"),
    ("F:=RationalField();\nG<x>:=MatrixGroup<1,F|[-1]>;\nB1:=MatrixAlgebra(F,1)![2];", "[[-1]]"),
    ("Group( [ (1,2), (2,3) ] )", "[1, 0] and [0, 2, 1]"),
    ("[ (1,2), (2,3) ]", "[1, 0] and [0, 2, 1]"),
    ("(1,2)\n(3,4)\n", "[1, 0] and [0, 1, 3, 2]"),
    ("(1,2)\n(3,4);", "[1, 0, 3, 2]"),
    ("(1,2), (2,3)", "[1, 0] and [0, 2, 1]"),
    ("G := GroupByGenerators([(1,2)], ());\nSetSize(G, 2);\nSetName(G, \"C2\");\nn := Size(G);", "[1, 0]"),
    ("G := Group([], ());", "[0]"),
    ("g := [];\ng[1] := (1,3);\nAdd(g, (2,3));\ng[1] := (1,2);", "[1, 0] and [0, 2, 1]"),
    ("g := [(1,2), (2,3)];\nG := Group(g[2]);", "[0, 2, 1]"),
    ("a := (1,2);\nb := (2,3);\nfacts := rec(first := a, simple := false);", "[1, 0] and [0, 2, 1]"),
    ("r := rec();\nr.gens := [(1,2)];\nr.size := 123456789012345678901234567890;\nreturn r;", "[1, 0]"),
    ("r := rec();\nr.generators := [];\nr.generators[1] := (1,2);\nr.form := [[1]];", "[1, 0]"),
    ("m := [[1,1],[0,1]];\na := m * Z(3)^0;", "[[1, 1], [0, 1]] over 3"),
    ("a := [[1- -1, +1]];\nb := -a;\ngens := [a, b];", "[[2, 1]] and [[-2, -1]]"),
    ("Matrix(GF(3), [Z(3), 0*Z(3)], 2)", "[[2, 0]] over 3"),
    ("NewMatrix(IsPlistMatrixRep,GaussianRationals,1,[ [ E(4) ] ])", "[[1 E(4)^1]]"),
    ("r := rec(a := (1,2), b := (2,3), n := 2);\nc := (1,3);", "[1, 0] and [0, 2, 1] and [2, 1, 0]"),
    ("r := rec(generators := [(1,2)]);\nG := Group(r.generators);", "[1, 0]"),
    ("a := (1,2);\nsizes := [2,3];\nbase := [1 .. 3];", "[1, 0]"),
    ("m := [[1,1],[0,1]] * Z(3)^0;\nv := [1,0] * Z(3)^0;", "[[1, 1], [0, 1]] over 3"),
    ("m := [[3, 1 .. -1], [0 .. 2]];", "[[3, 1, -1], [0, 1, 2]]"),
    ("m := ImmutableMatrix(4, [[Z(2)^0]]);", "[[1]] over 4"),
    ("NewMatrix(IsPlistMatrixRep,GF(5),1,[ [ Z(5) ] ])", "[[2]] over 5"),
    ("m := [[Z(3)+Z(3,20)+2*Z(3,20)^2]];", "[[23]] over 3486784401"),
    ("m := [[Z(9)/Z(3)-1]];", "[[8]] over 9"),
    ("m := [[ZmodpZObj( 5, 65537 ), 1/Z(65537)]];", "[[5, 21846]] over 65537"),
    ("m := [[Z(2^61-1), ZmodpZObj(2, 2305843009213693951)]];", "[[37, 2]] over 2305843009213693951"),
    (
        "m := [[ZmodnZObj( 5, 4 )]];\nn := [[-1, 1/3]] * One(Integers mod 2^3);",
        "[[1]] modulo 4 and [[7, 3]] modulo 8",
    ),
    ("m := [[9223372036854775808, 4/2, 2^64-2^64]];", "[[9223372036854775808, 2, 0]]"),
    ("m := [[-1/2*E(8)^3+E(8), 1/2]];", "[[1 E(8)^1 + -1/2 E(8)^3, 1/2]]"),
    ("m := [[1, Sqrt(-6)]] / Sqrt(2);", "[[1/2 Sqrt(2), 1 E(4)^1 Sqrt(3)]]"),
    ("K<z> := CyclotomicField(3);\nm := Matrix(K, 1, 2, [z^-1, EB(5)]);", "[[1 E(3)^2, -1/2 + 1/2 Sqrt(5)]]"),
    ("PermutationGroup<3 | [(1,2), (2,3)] : Order := 6>", "[1, 0] and [0, 2, 1]"),
    ("S := Sym(3);\nG := sub<S | S![2,1,3], (2,3)>;", "[1, 0, 2] and [0, 2, 1]"),
    (
        "F := GF(4);\nG := MatrixGroup<2, F | [[F.1,0,0,1], [0,1,1,0]]>;",
        "[[2, 0], [0, 1]] over 4 and [[0, 1], [1, 0]] over 4",
    ),
    (
        "sub<GL(2,3) | [[1,1],[0,1]], Matrix(GF(3), 2, [0,1,-1,0])>",
        "[[1, 1], [0, 1]] over 3 and [[0, 1], [2, 0]] over 3",
    ),
    (
        "MatrixGroup(2, GF(2^2)) of order 2 * 3\nGenerators:\n  [$.1^2 0]\n  [0 w]\n",
        "[[3, 0], [0, 2]] over 4",
    ),
    ("MatrixGroup(2, Integer Ring)\nGenerators:\n  [ 0  1]\n  [-1 -1]\n", "[[0, 1], [-1, -1]]"),
    (
        "Permutation group G acting on a set of cardinality 4\nOrder = 4 = 2^2\n    (1, 2)\n    Id(G)\n    (3, 4)\n",
        "[1, 0] and [0] and [0, 1, 3, 2]",
    ),
];

#[test]
fn each_form_has_its_meaning() {
    for &(text, expected) in FILES {
        let untidy = format!("\u{feff}# é \\\r\n\r\n\t{} # end\r\n\r\n", text.replace('\n', "\r\n"));
        let wide: Vec<u8> = untidy.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), untidy.as_bytes(), text.replace('\n', "\r").as_bytes(), &gzip(&wide)] {
            assert_eq!(read(bytes), expected, "{text}");
        }
    }
}

#[test]
fn all_else_is_refused_with_its_line() {
    let deep = format!("a := {};", "[".repeat(100_000));
    let chain: String = (0..40).map(|i| format!("a{} := [a{i}];", i + 1)).collect();
    for (text, cause) in [
        ("Exec(\"true\");", "line 1: it is neither"),
        ("a := (1,2);\nExec(\"true\");", "line 2: expected an assignment, but found \"Exec\""),
        ("\r\na := Exec(\"true\");", "line 2: this call of Exec is not read"),
        ("a := (1,2)*(2,3);", "line 1: this product is not read"),
        ("a := (1,2)^2;", "line 1: this product is not read"),
        ("(1,2)*(2,3)", "line 1: this product is not read"),
        ("(1,2)(3,4)\n  (5,6)\n(1,3)\n", "line 2: this may begin a new permutation"),
        ("r := rec(gens := [(1,2)], generators := [(3,4)]);", "line 1: a record has two lists of generators"),
        ("a := [[1.5]];", "line 1: expected an exact number"),
        (
            "SymmetricGroup( [ 1 .. 5 ] )",
            "line 1: SymmetricGroup(...) names a group, but gives no generators",
        ),
        ("a := [[0,1],[1,0]];\nb := [[1,1],[0,1]];\nv := a[1];", "line 1: a is used in part or multiplied"),
        ("g := [(1,2), (2,3), (4,5)];\na := g[1];", "line 1: g is used in part or multiplied"),
        ("a := [[Z(3)]];\nb := -a;", "line 1: a is used in part or multiplied"),
        ("r := rec(gens := [(1,2)]);\nr.gens := [(2,3)];\nreturn r;", "line 2: r.gens is assigned twice"),
        ("r := rec();\ns := r;\nr.gens := [(1,2)];", "line 3: r is changed, but another value may share it"),
        ("a := (1,3);\nG<a,b> := PermutationGroup<3|(1,2),(2,3)>;\nreturn a;", "line 3: a has no value"),
        (
            "(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22)\n(23,24,25,26,27,28,29,30,31,32)",
            "line 2: this may begin a new permutation",
        ),
        (
            "(1,3,5,7,9,11,13,15,17,19,21,23,25,27,29,31)\n(2,4,6,8,10,12,14,16,18,20,22,24,26,28,30,32)\n",
            "line 2: this may begin a new permutation",
        ),
        ("a := (1,2)(3,4)", "line 1: expected \";\", but found the end of the file"),
        ("a := (1,2)(2,3);", "line 1: not a permutation: its cycles repeat the point 2"),
        ("a := (0,2);", "line 1: expected a number from 1 to 2^32 - 1, but found 0"),
        ("a := PermList([1,1]);", "line 1: not a permutation: the point 1 is repeated"),
        ("a := (1,2);\na := (1,3);", "line 2: a is assigned twice"),
        ("G := Group(());\nH := Group(());", "it holds two groups, G and H"),
        ("n := 3;", "it assigns no permutation and no matrix"),
        ("a := (1,2);\nb := [2,3,1];", "line 2: expected a permutation or a matrix, not a list"),
        ("a := [[0,1],[1,0]];\nb := [1,1,0,1];", "line 2: expected a permutation or a matrix, not a list"),
        ("g := [(1,2)];\nRemove(g);", "line 2: expected an assignment, but found \"Remove\""),
        ("G := Group(());\nSetGeneratorsOfGroup(G, []);", "line 2: expected an assignment"),
        ("g := [(1,2)];\nPrint(Remove(g));", "line 2: this call of Remove is not read"),
        ("g := [(1,2)];\nh := g;\ng[1] := ();", "line 3: g is changed, but is no list, or another value may"),
        ("g := [(1,2)];\nh := g;\nAdd(h, ());", "line 3: h is changed, but is no list, or another value may"),
        ("g := [];\ng[2] := (1,2);", "line 2: the entries of g must be assigned in order"),
        ("m := [[1]];\nm[1][1] := 2;", "line 2: expected \":=\", but found \"[\""),
        ("m := ImmutableMatrix(GF(3), [[1]]);", "line 1: expected entries that lie in the ring"),
        ("m := [[ZmodnZObj(1,4), ZmodnZObj(1,6)]];", "line 1: the entries of a matrix must be all"),
        ("m := [[1/(1+Sqrt(5))]];", "line 1: a division by a sum"),
        ("m := [[1/0]];", "line 1: a number is divided by zero"),
        ("m := [[E(1009), E(1013)]];", "line 1: the cyclotomics of a matrix must have a conductor"),
        ("n := 3^(10^9);", "line 1: a number may have at most"),
        ("r := [1 .. 10^12];", "line 1: a GAP or Magma file may hold at most 2^27 entries"),
        (
            "(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20)\n(21,22)\n",
            "line 2: this may begin a new permutation",
        ),
        (
            "MatrixGroup(2, GF(3))\nGenerators:\n[1 0]\n[0 1]\n[1 1]\n",
            "line 6: expected \"[\", but found the end",
        ),
        ("a := [[1,0],[1]]*Z(2);", "line 1: the matrix is ragged: the lengths of its rows are 2 and 1"),
        ("a := [[1,Z(4)]];", "line 1: the entries of a matrix must be all integers, or all"),
        ("a := [[Z(2),Z(3)]];", "line 1: the characteristics 2 and 3 are mixed"),
        ("a := [[Z(6)]];", "line 1: the field size 6 is not a prime power"),
        ("a := [[Z(2^17),Z(2^19)]];", "line 1: a field that is not prime must have fewer than 2^32 elements"),
        ("F<w>:=GF(5);\nx:=GL(1,F)![w];", "line 2: w has no value"),
        ("x:=CambridgeMatrix(1,GF(2),2,[\"01\",\"1\"]);", "line 1: expected the entries of a 2x2 matrix"),
        ("x:=CambridgeMatrix(1,GF(2),1,[\"2\"]);", "line 1: expected entries from 0 to 1"),
        ("G:=PermutationGroup<3|[2,1]>;", "line 1: expected a permutation of 3 points"),
        ("a := (1,2); /* open", "line 1: the file ends within a comment"),
        ("a := (1,4000000000);", "line 1: a GAP or Magma file may hold at most 2^27 entries"),
        (&deep, "line 1: expressions may be nested at most 32 deep"),
        (&format!("a0 := [];{chain}"), "line 1: expressions may be nested at most 32 deep"),
    ] {
        let found = read(text.as_bytes());
        assert!(found.starts_with(&format!("refused: {cause}")), "{text:.80}: {found}");
    }
}

/// `read` fails the test on any outcome but an object or a refusal that names the file.
#[test]
fn mangled_files_are_read_or_refused() {
    let (rng, mut refused) = (&mut rng(5), 0);
    for (text, _) in FILES.iter().cycle().take(3000) {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..3) {
            let (at, from) = (rng.random_range(0..bytes.len()), rng.random_range(0..bytes.len()));
            match rng.random_range(0..3) {
                0 => bytes[at] = b"019-^*,;()[]<>\"\\"[rng.random_range(0..16)],
                1 => bytes.insert(at, bytes[from]),
                _ => _ = bytes.remove(at),
            }
        }
        refused += usize::from(read(&bytes).starts_with("refused"));
    }
    assert!((1500..3000).contains(&refused), "{refused}");
}
