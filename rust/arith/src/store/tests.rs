use std::fs;
use std::io::Write;

use rand::Rng as _;

use super::*;
use crate::field::Field;
use crate::linear::Matrix;
use crate::perm::{Draft, Table};
use crate::runtime::{Settings, rng, run};

const FORMATS: [Format; 4] = [Format::Native, Format::Text, Format::Binary, Format::KeywordText];

fn describe(object: &Object) -> String {
    match object {
        Object::Permutation(p) => format!("{:?}", p.to_table()),
        Object::Matrix(x) => format!("{x:?} over {}", x.field().order()),
        Object::Integers(rows) => format!("{rows:?}"),
        Object::Residues(n, rows) => format!("{rows:?} modulo {n}"),
        Object::Cyclotomics(rows) => {
            let term =
                |x: &Surd| format!("{} E({})^{} Sqrt({})", x.coefficient, x.order, x.exponent, x.radicand);
            let entry = |sum: &Vec<Surd>| Vec::from_iter(sum.iter().map(term)).join(" + ");
            let rows = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(entry))));
            format!("{rows:?}").replace(" E(1)^0", "").replace(" Sqrt(1)", "").replace('"', "")
        }
        Object::List(items) => items.iter().map(describe).collect::<Vec<_>>().join(" and "),
    }
}

/// What a file of these bytes holds, or the cause of its refusal.
pub fn read(bytes: &[u8]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(file.path(), bytes).unwrap();
    let describe = |opened: Opened| {
        if let Opened::Object(_, object) = opened { Ok(describe(&object)) } else { Ok(String::new()) }
    };
    match run(Settings::default(), (), || load(file.path(), describe)) {
        Ok(text) => text,
        Err(Error::File { path, cause }) if path == file.path() => format!("refused: {cause}"),
        Err(other) => panic!("{other} from {bytes:?}"),
    }
}

fn written(format: Format, object: &Object) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    save(&folder.path().join("file"), format, object).map(|()| fs::read(folder.path().join("file")).unwrap())
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn samples() -> Vec<Object> {
    let rng = &mut rng(3);
    let mut permutation = |degree| Object::Permutation(Table::random(degree, rng).into());
    let mut all = vec![permutation(1), permutation(300), Object::List(vec![permutation(7), permutation(7)])];
    for order in [2, 3, 4, 9, 11, 16, 125, 256] {
        let field = Field::conway(order).unwrap();
        all.push(Object::Matrix(Matrix::random(&field, 3, 11 * field.degree(), rng).blown_up()));
    }
    all
}

#[test]
fn every_format_keeps_every_object() {
    let long = Object::Permutation(Table::random(600_000, &mut rng(1)).into());
    for (object, format) in
        samples().iter().chain([&long]).flat_map(|object| FORMATS.map(|format| (object, format)))
    {
        let bytes = written(format, object).unwrap();
        assert!(read(&bytes) == describe(object) && read(&gzip(&bytes)) == describe(object), "{format:?}");
    }
}

#[test]
fn large_fields_fit_some_formats() {
    for (p, fits) in [(65537u128, [true, true, false, false]), ((1 << 89) - 1, [true, false, false, false])] {
        let field = Field::new(&p.into(), vec![0u8.into()]).unwrap();
        let object = Object::Matrix(Matrix::random(&field, 2, 3, &mut rng(1)));
        let found = FORMATS.map(|format| written(format, &object).ok().map(|bytes| read(&bytes)));
        assert_eq!(found, fits.map(|fits| fits.then(|| describe(&object))));
    }
}

#[test]
fn wide_entries_are_read_back() {
    let (folder, table) = (tempfile::tempdir().unwrap(), Table::random(1000, &mut rng(1)));
    let draft = Draft::on_disk(&folder.path().into(), 1000, true);
    draft.write(0, table.images());
    let bytes = written(Format::Native, &Object::Permutation(draft.trusted())).unwrap();
    assert!(bytes.len() > 5000 && read(&bytes) == format!("{table:?}"));
}

#[test]
fn each_text_mode_has_its_meaning() {
    for (text, expected) in [
        ("01 4 2 3\n012\n3\n21", "[[0, 1, 2], [3, 2, 1]] over 4"),
        ("2 3 2 3\n3 1", "[[0, 0, 1], [1, 0, 0]] over 3"),
        ("3 11 1 2\n 10  0", "[[10, 0]] over 11"),
        ("3 125 2 4\n  0120  7100\n124124101 10", "[[0, 120, 7, 100], [124, 124, 101, 10]] over 125"),
        ("3 125 1 3\n 120 0005 17", "[[120, 5, 17]] over 125"),
        ("MeatAxeFileInfo := \"matrix field=5 rows=1 cols=2\";\n43", "[[4, 3]] over 5"),
        ("MeatAxeFileInfo:=\"permutation degree=2\"\n2 1", "[1, 0]"),
        (
            "12 1 2 2\n2 1 1 2\n1 2 1 2\n01\npermutation degree=1\n1",
            "[1, 0] and [0, 1] and [[0, 1]] over 2 and [0]",
        ),
        ("2 4 2 2\n2 1", "[[0, 1], [1, 0]] over 4"),
        ("4 121 1 1\n120", "[[120]] over 121"),
        ("5 7 1 3\n-1 7 100000000000000000000001", "[[6, 0, 6]] over 7"),
        ("matrix field=25 rows=1 cols=2\n24 5", "[[24, 5]] over 25"),
        ("integer matrix rows=2 cols=1\n-3 4", "[[-3], [4]]"),
        ("12 1 2 2\n2 1 1 2", "[1, 0] and [0, 1]"),
        ("12     13     1\n2 3 1", "[1, 2, 0]"),
        ("13 1 2 2\n2 1", "[1, 0]"),
        ("permutation degree=2\n2\n1\n", "[1, 0]"),
    ] {
        let untidy = format!(
            "\u{feff}# é\r\n\r\n\t{} # end\r\n\r\n",
            text.replace('\n', " #1\r\n\r\n  ").replace(' ', " \t")
        );
        let wide: Vec<u8> = untidy.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), untidy.as_bytes(), text.replace('\n', "\r").as_bytes(), &wide] {
            assert_eq!(read(bytes), expected, "{text}");
        }
    }
}

#[test]
fn binary_permutations_count_from_either_end() {
    let file = |images: [[u8; 4]; 3]| {
        [[255; 4], [3, 0, 0, 0], [1, 0, 0, 0]].into_iter().chain(images).flatten().collect::<Vec<_>>()
    };
    for images in [[1, 2, 0], [2, 3, 1]] {
        assert_eq!(read(&file(images.map(u32::to_le_bytes))), "[1, 2, 0]");
        assert_eq!(read(&file(images.map(u32::to_be_bytes))), "[1, 2, 0]");
    }
}

#[test]
fn files_that_are_joined_give_a_list() {
    let some = [6, 2, 1].map(|i| samples().swap_remove(i));
    for format in [Format::Text, Format::Binary, Format::KeywordText] {
        let joined = some.each_ref().map(|object| written(format, object).unwrap()).concat();
        assert_eq!(read(&joined), describe(&Object::List(some.to_vec())));
        assert!(read(&[&joined[..], b"7"].concat()).contains("the file holds more"));
    }
}

#[test]
fn the_c_meataxe_gets_keywords_one_degree_and_spaces_from_nine_elements_on() {
    let matrix = |q| Object::Matrix(Matrix::from_small_entries(&Field::conway(q).unwrap(), 2, &[7, 0]));
    let identity = |degree| Object::Permutation(Table::identity(degree).into());
    let list = Object::List(vec![matrix(8), matrix(9), identity(1), identity(2)]);
    assert_eq!(
        String::from_utf8(written(Format::KeywordText, &list).unwrap()).unwrap(),
        "matrix field=8 rows=1 cols=2\n70\nmatrix field=9 rows=1 cols=2\n7 0\n\
         permutation degree=2\n1\n2\npermutation degree=2\n1\n2\n"
    );
}

#[test]
fn meataxe64_files_are_read_and_every_fault_in_them_is_seen() {
    /// A header, a block, the checksums that meataxe64 computes, and the meaning.
    type Sample = ([u64; 4], &'static [u8], [u64; 4], &'static str);
    let cases: [Sample; 3] = [
        (
            [1, 3, 2, 7],
            &[10, 142, 3, 0, 5],
            [0x5fc515ccb83d134b, 0xf42a757db239d0b7, 0x80141b6ee72fec2f, 0xdec799a31be5c44f],
            "[[1, 2, 0, 2, 1, 0, 1], [0, 0, 0, 0, 0, 2, 1]] over 3",
        ),
        (
            [1, 65537, 1, 2],
            &[10, 0, 0, 1, 0, 2, 1],
            [0x014c8dc98ac7e526, 0xbfac0d7c45b9a5b8, 0x9c9ab7589a55a8ea, 0x51d240ba6b5050bf],
            "[[65536, 258]] over 65537",
        ),
        (
            [3, 1, 10, 10],
            &[11, 0, 0, 1, 7, 2, 15, 3, 7, 4, 7, 5, 7, 6, 7, 7, 7, 9, 7, 8, 7],
            [0xc0d151dba03e974e, 0x8abe7baa1a394579, 0x53ae8bde9f66a257, 0xc50328e0d29d3e42],
            "[1, 2, 0, 3, 4, 5, 6, 7, 9, 8]",
        ),
    ];
    for ([kind, order, rows, columns], body, [a, b, c, d], expected) in cases {
        let block = |words: [u64; 8]| words.map(u64::to_le_bytes).concat();
        let header = block([1, kind, order, rows, columns, 0, a, b]);
        let bytes = [&header, body, &[0; 64][body.len()..], &block([20, c, d, 0, 0, 0, 0, 0])].concat();
        assert_eq!(read(&bytes), expected);
        assert_every_fault_is_seen(&bytes);
    }
}

#[test]
fn a_fault_is_named() {
    for (text, cause) in [
        ("", "the file is empty"),
        ("hello", "line 1: it is neither"),
        ("1 6 1 1\n0", "the field size 6 is not a prime power"),
        ("1 2 2 2\r\n01\r\n\r\n12\r\n", "line 4: expected a digit from 0 to 1, but found \"2\""),
        ("1 2 1 2\n011", "line 2: the file holds more"),
        ("1 2 1 2\n01\n10", "line 3: the file holds more"),
        ("12 1 1 1\n1 12 1 1 1\n1", "line 2: the file holds more"),
        ("12 1 1 1\n1\n12 1 2 1\n1", "the file is truncated"),
        ("3 125 1 2\n  1125", "line 2: expected a number from 0 to 124"),
        ("3 125 2 1\n100101", "line 2: expected a number from 0 to 124"),
        ("polynomial field=2 degree=1\n1 1", "line 1: polynomials are not read"),
        ("1 2 2 2\n01\n1", "the file is truncated"),
        ("12 1 900000000000 1\n1 2", "the file is truncated: its header promises"),
        ("12 1 3 1\n1 0 2", "line 2: expected a number from 1 to 3, but found \"0\""),
        ("12 1 3 1\n1 3 3", "not a permutation: the point 3 is repeated and 2 is missing"),
        ("7 2 1 1\n1", "line 1: the MeatAxe mode 7 is not known"),
    ] {
        assert!(read(text.as_bytes()).starts_with(&format!("refused: {cause}")), "{}", read(text.as_bytes()));
    }
    let mut newer = written(Format::Native, &samples()[0]).unwrap();
    newer[8] = 2;
    assert!(read(&newer).contains("format version 2"));
}

fn assert_every_fault_is_seen(bytes: &[u8]) {
    for at in 0..bytes.len() {
        let mut flipped = bytes.to_vec();
        flipped[at] ^= 1 << (at % 8);
        assert!(read(&flipped).starts_with("refused") && read(&bytes[..at]).starts_with("refused"), "{at}");
    }
    assert!(read(&[bytes, &[0]].concat()).starts_with("refused"));
}

#[test]
fn no_flipped_or_missing_byte_of_a_native_file_goes_unseen() {
    for i in [2, 6] {
        assert_every_fault_is_seen(&written(Format::Native, &samples()[i]).unwrap());
    }
}

/// `read` fails the test on any outcome but an object or a refusal that names the file.
#[test]
fn mangled_files_are_read_or_refused() {
    let (rng, mut refused) = (&mut rng(8), 0);
    let files: Vec<_> = samples()
        .iter()
        .flat_map(|object| [Format::Text, Format::Binary].map(|format| written(format, object).unwrap()))
        .collect();
    for round in 0..3000 {
        let mut bytes = files[round % files.len()].clone();
        for _ in 0..rng.random_range(1..4) {
            let reach = bytes.len().min(if rng.random() { 14 } else { 1000 });
            let at = rng.random_range(0..reach);
            bytes[at] = if rng.random() { rng.random() } else { b"0129 \n#-"[rng.random_range(0..8)] };
        }
        refused +=
            usize::from(read(&if round % 7 == 0 { gzip(&bytes) } else { bytes }).starts_with("refused"));
    }
    assert!((1500..3000).contains(&refused), "{refused}");
}

#[test]
fn a_failed_save_keeps_the_old_file_and_a_later_one_clears_up() {
    let folder = tempfile::tempdir().unwrap();
    let (path, count) = (folder.path().join("file"), || fs::read_dir(folder.path()).unwrap().count());
    fs::write(&path, "old").unwrap();
    let interrupted = run(Settings::default(), (), || {
        save_native(&path, Content::Object, |_| crate::runtime::abandon(Error::Interrupted))
    });
    assert_eq!((interrupted, fs::read(&path).unwrap(), count()), (Err(Error::Interrupted), b"old".into(), 1));
    let _live = Partial::new(folder.path()).unwrap();
    let (lock, killed) = Partial::new(folder.path()).unwrap().into_file().keep().unwrap();
    fs::write(killed.with_extension("partial.0"), "").unwrap();
    drop(lock);
    save(&path, Format::Text, &samples()[0]).unwrap();
    assert_eq!((fs::read(&path).unwrap(), count()), (b"12 1 1 1\n1\n".into(), 2));
}
