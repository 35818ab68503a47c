use super::*;

#[test]
fn only_the_template_names_settings() {
    let (column, code) = ("`x` --crs `nodata", -99);
    let text = say!("give `nodata={code}` or `crs=local` for {column:?}, or `header_line`");
    let spelled = spell(&text, &|name, value| format!("<{name} {value:?}>"));
    let want = r#"give <nodata Some("-99")> or <crs Some("local")> for "`x` --crs `nodata", or <header_line None>"#;
    assert_eq!(spelled, want);
}

#[test]
fn the_manual_lists_each_code_in_order() {
    let rows = include_str!("../../docs/findings.md").split("## Codes").nth(1).unwrap().lines();
    let listed: Vec<&str> = rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(listed, code::CODES.iter().map(|code| code.0).collect::<Vec<_>>());
}
