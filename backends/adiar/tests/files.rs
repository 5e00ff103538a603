//! LibBDD's binary format, against LibBDD itself.

use biodivine_lib_bdd as libbdd;
use strata_adiar::{BddFile, Engine, Error, Options};

/// Says that two numbers of `bits` bits are equal, in the order that makes this large.
fn equality(bits: u16) -> libbdd::Bdd {
    let set = libbdd::BddVariableSet::new_anonymous(2 * bits);
    let vars = set.variables();
    let (left, right) = vars.split_at(bits.into());
    let same = |(&a, &b)| set.mk_var(a).iff(&set.mk_var(b));
    left.iter().zip(right).map(same).fold(set.mk_true(), |all, one| all.and(&one))
}

#[test]
fn a_file_larger_than_the_budget_goes_in_and_out() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in.bdd"), folder.path().join("out.bdd"));
    let large = equality(16);
    for (theirs, cold) in
        [(&large, false), (&large, true), (&large.xor(&large), false), (&large.iff(&large), false)]
    {
        std::fs::write(&input, theirs.to_bytes()).unwrap();
        let mut options = Options::new(1 << 20);
        (options.cold, options.temp_dir) = (cold, env!("CARGO_TARGET_TMPDIR").into());
        let engine = Engine::with_options(options).unwrap();
        let ours = BddFile::open(&input).unwrap().load(&engine).unwrap();
        (!ours).save(&output, 32).unwrap();
        let back = libbdd::Bdd::from_bytes(&mut std::fs::read(&output).unwrap().as_slice());
        assert!(back.validate().is_ok() && back.xor(theirs).is_true());
        assert_eq!(engine.statistics().spilled_bytes > 0, theirs.size() > 2);
    }
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2);
}

/// The small file is read in RAM, and the large one by sweeps.
#[test]
fn any_damage_is_refused_or_reads_as_libbdd_reads_it() {
    let engine = Engine::new(1 << 20).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let load = |bytes: &[u8]| {
        std::fs::write(&file, bytes).unwrap();
        BddFile::open(&file)?.load(&engine)
    };
    for (bits, stride) in [(2, 1), (9, 97)] {
        let bytes = equality(bits).to_bytes();
        let mut causes = String::new();
        for at in (0..bytes.len()).step_by(stride) {
            let changed = [1, 4, 128].map(|bit| {
                let mut changed = bytes.clone();
                changed[at] ^= bit;
                changed
            });
            for damaged in changed.iter().map(Vec::as_slice).chain([&bytes[..at]]) {
                match load(damaged) {
                    Err(error @ Error::File { .. }) => causes += &error.to_string(),
                    ours => {
                        let theirs = libbdd::Bdd::from_bytes(&mut &*damaged);
                        let count = ours.unwrap().count(theirs.num_vars().into()).unwrap();
                        assert_eq!(count.to_string(), theirs.exact_cardinality().to_string());
                    }
                }
            }
        }
        for cause in
            ["partial", "forward", "not below", "looks cut short", "only", "terminal", "empty"]
        {
            assert!(causes.contains(cause), "no file of {bits} bits was refused as {cause}");
        }
    }
}

#[test]
fn a_failed_save_leaves_the_old_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "old").unwrap();
    let f = Engine::new(1 << 20).unwrap().var(5).unwrap();
    assert!(f.save(&file, 5).is_err() && f.save(&file, 70_000).is_err());
    assert_eq!(std::fs::read(&file).unwrap(), b"old");
}

#[test]
fn the_text_form_reads_the_same_however_it_is_saved() {
    let engine = Engine::new(1 << 20).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let load = |bytes: &[u8]| {
        std::fs::write(&file, bytes).unwrap();
        BddFile::open(&file)?.load(&engine)
    };
    let gzip = |bytes: &[u8]| {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        std::io::Write::write_all(&mut packed, bytes).unwrap();
        packed.finish().unwrap()
    };
    let large = equality(11);
    for theirs in [equality(2), large.xor(&large), large.iff(&large), large] {
        let (text, expected) = (theirs.to_string(), load(&theirs.to_bytes()).unwrap());
        let marked = format!("\u{feff}{text}\n");
        for bytes in [
            text.clone().into(),
            format!("\n{}", text.replace('|', " |\r\n").replace(',', ", ")).into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            gzip(text.as_bytes()),
            gzip(&theirs.to_bytes()),
        ] {
            assert!(load(&bytes).unwrap().equals(&expected).unwrap());
        }
    }
    for (text, cause) in [
        ("|2,0,0|2,1,1|1,0,1|0,0,", "record 3, `0,0,`, does not end"),
        ("|2,0,0|2,1,1|1,0|", "record 2, `1,0`, is not"),
        ("|2,0,0|2,1,1|1,0,1 1|", "record 2"),
        ("|2,0,0|2,1,1|1,0,3|", "forward"),
        ("|2,0,0|2,1,1|2,0,1|", "only 2"),
        ("|2,0,0|2,1,1|1,0,1|1,1,0|", "cut short"),
        ("|2,1,1|", "terminal"),
        (" \n", "empty"),
    ] {
        let error = load(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
