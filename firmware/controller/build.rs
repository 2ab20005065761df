//! Turns `hardware/dimensions.toml` and `hardware/pins.toml` into constants. The crate reaches
//! them through links, which `cargo package` replaces with the files.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use toml::{Table, Value};

fn main() {
    emit("dimensions.rs", &dimensions(&load("dimensions.toml")));
    emit("pins.rs", &pins(&load("pins.toml")));
}

fn load(path: &str) -> Table {
    println!("cargo::rerun-if-changed={path}");
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    text.parse()
        .unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn emit(name: &str, code: &str) {
    let folder = env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join(name), code).expect("OUT_DIR is writable");
}

fn number(value: &Value) -> f64 {
    let integer = value.as_integer().map(|integer| integer as f64);
    value
        .as_float()
        .or(integer)
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

fn dimensions(file: &Table) -> String {
    let mut code = format!("pub const POCKETS: u8 = {};\n", file["magazine"]["pockets"]);
    for (table, key) in [
        ("carrier", "thickness"),
        ("carrier", "height"),
        ("card", "poker_width"),
        ("magazine", "pitch"),
        ("magazine", "capture"),
        ("magazine", "loaded_grams"),
        ("magazine", "drag_newtons"),
        ("spring", "free_length"),
        ("spring", "fitted_length"),
        ("spring", "newtons_per_mm"),
        ("shuttle", "capture"),
        ("shuttle", "headroom"),
        ("lifter", "gap"),
        ("lifter", "pilot_gap"),
        ("lifter", "dwell"),
        ("lifter", "dwell_fillet"),
        ("lifter", "capture"),
        ("window", "overlap"),
        ("print", "error"),
        ("sensor", "beam_height"),
        ("stop", "overtravel"),
        ("stop", "magazine_overtravel"),
        ("tolerance", "servo_offset_us"),
        ("tolerance", "servo_gain"),
        ("tolerance", "pca9685_clock"),
        ("tolerance", "sensor_edge"),
        ("tolerance", "running_play"),
        ("tolerance", "spring_force"),
        ("tolerance", "cling_newtons"),
        ("tolerance", "magnet_newtons"),
    ] {
        let name = format!("{table}_{key}").to_uppercase();
        writeln!(
            code,
            "pub const {name}: f32 = {:?};",
            number(&file[table][key])
        )
        .unwrap();
    }
    for key in ["search_step", "search_reach"] {
        let (name, value) = (key.to_uppercase(), number(&file["axis"]["magazine"][key]));
        writeln!(code, "pub const MAGAZINE_{name}: f32 = {value:?};").unwrap();
    }
    for key in ["easing_frames", "rest_ms", "longest_swing_ms"] {
        let (name, value) = (key.to_uppercase(), &file["axis"]["magazine"][key]);
        writeln!(code, "pub const MAGAZINE_{name}: u32 = {value};").unwrap();
    }
    let mut linkages = String::new();
    for name in ["magazine", "lifter", "shuttle", "shutter"] {
        let axis = &file["axis"][name];
        let servo = &file["servo"][axis["servo"].as_str().expect("a servo's name")];
        writeln!(code, "pub const {}: Axis = Axis {{", name.to_uppercase()).unwrap();
        for key in ["travel", "pinion_radius", "speed_limit", "sensor_window"] {
            writeln!(code, "{key}: {:?},", number(&axis[key])).unwrap();
        }
        for key in ["seconds_per_60_degrees", "dead_band_us", "us_per_degree"] {
            writeln!(code, "{key}: {:?},", number(&servo[key])).unwrap();
        }
        writeln!(
            code,
            "settle_ms: {}, reversed: {} }};",
            axis["settle_ms"], axis["reversed"]
        )
        .unwrap();
        linkages += &linkage(axis, servo, &file["gear"]);
    }
    code + &format!("pub(crate) const LINKAGES: [Linkage; 4] = [{linkages}];\n")
}

fn linkage(axis: &Value, servo: &Value, gear: &Value) -> String {
    let teeth = axis.get("servo_teeth").map(number);
    let gear_radius = teeth.map_or(number(&axis["pinion_radius"]), |teeth| {
        teeth * number(&gear["module"]) / 2.0
    });
    let gear_degrees = (number(&gear["backlash"]) / 2.0 / gear_radius).to_degrees();
    let backlash = (number(&servo["backlash_degrees"]) + gear_degrees) as f32;
    let mut code = format!(
        "Linkage {{ crank: {}, backlash_degrees: {backlash:?},",
        teeth.is_some()
    );
    for key in [
        "linearity_degrees",
        "scatter_degrees",
        "least_range_degrees",
        "stall_kg_cm",
        "full_torque_degrees",
    ] {
        write!(code, "{key}: {:?},", number(&servo[key])).unwrap();
    }
    code + "},"
}

fn pins(file: &Table) -> String {
    let mut code = format!(
        "pub const ACTIVE_HIGH: &[&str] = &{};\n",
        file["active_high"]
    );
    for board in ["pca9685", "pi", "pico"] {
        writeln!(code, "pub mod {board} {{").unwrap();
        for (name, pin) in file[board].as_table().expect("a table of pins") {
            writeln!(code, "pub const {}: u8 = {pin};", name.to_uppercase()).unwrap();
        }
        code.push_str("}\n");
    }
    code
}
