//! The C header must declare what the library exports, with the same types.
#![cfg(test)]

use quote::ToTokens;
use syn::{ForeignItem, Item, Signature};

/// A declaration without what differs in spelling only.
fn normalised(tokens: impl ToTokens) -> String {
    let text = tokens.to_token_stream().to_string().replace(' ', "");
    let spellings = [
        ("::std::os::raw::", ""),
        ("::std::option::", ""),
        ("hugegrp_value", "Value"),
        ("hugegrp_host", "Callbacks"),
        (",>", ">"),
        (",)", ")"),
    ];
    let text = spellings.iter().fold(text, |text, (from, to)| text.replace(from, to));
    // Parameters of callbacks have names in C only.
    ["context:", "first:", "count:", "images:", "seconds:", "line:"]
        .iter()
        .fold(text, |text, name| text.replace(name, ""))
}

fn signature(signature: &Signature) -> String {
    let parameters: Vec<_> = signature.inputs.iter().map(normalised).collect();
    format!("{}({}){}", signature.ident, parameters.join(","), normalised(&signature.output))
}

fn items(source: &str) -> Vec<Item> {
    syn::parse_file(source).unwrap().items
}

fn declarations() -> Vec<Item> {
    let header = concat!(env!("CARGO_MANIFEST_DIR"), "/../include/hugegrp.h");
    items(
        &bindgen::builder()
            .header(header)
            .allowlist_item("hugegrp_.*")
            .generate_comments(false)
            .generate()
            .unwrap()
            .to_string(),
    )
}

fn fields(items: &[Item], name: &str) -> Vec<String> {
    let found = items.iter().find_map(|item| match item {
        Item::Struct(item) if item.ident == name => Some(item),
        _ => None,
    });
    found.unwrap().fields.iter().map(normalised).collect()
}

#[test]
fn the_functions_agree() {
    let mut declared = Vec::new();
    for item in declarations() {
        if let Item::ForeignMod(block) = item {
            declared.extend(block.items.iter().filter_map(|item| match item {
                ForeignItem::Fn(function) => Some(signature(&function.sig)),
                _ => None,
            }));
        }
    }
    let exported = items(include_str!("../../src/lib.rs")).into_iter().filter_map(|item| match item {
        Item::Fn(function) if function.sig.abi.is_some() => Some(signature(&function.sig)),
        _ => None,
    });
    assert!(!declared.is_empty());
    assert_eq!(declared, exported.collect::<Vec<_>>());
}

#[test]
fn the_callbacks_agree() {
    assert_eq!(
        fields(&declarations(), "hugegrp_host"),
        fields(&items(include_str!("../../src/host.rs")), "Callbacks")
    );
}
