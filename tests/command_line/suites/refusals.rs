use super::*;

#[test]
fn a_mistake_is_refused_with_its_line_before_anything_runs() {
    let reach = "tasks = 'reach'\ninputs = 'toggle.bnet'\n";
    let on_line_3 = [
        ("repetition = 2", "did you mean `repetitions`"),
        ("backends = ['libbdd', 'budy']", "unknown backend `budy`"),
        ("backends = []", "at least one"),
        ("budgets = [2048]", "ambiguous"),
        ("budgets = '1M'", "least budget"),
        ("timeout = 'soon'", "not a time"),
        ("repetitions = 0", "from 1"),
        ("repetitions = -1", "from 1"),
        ("partitions = ['both']", "`disjoint`"),
        ("cold = 'yes'", "true or false"),
        ("repetitions =\u{a0}2", "U+00A0"),
        ("timeout = “1s”", "U+201C"),
        ("version = 2", "newer"),
        ("tasks = 'scc'", "duplicate"),
        ("backends = [libbdd]", "quote"),
        ("answers = [{ input = 'togle.bnet', states = 4 }]", "no run gives this answer"),
        ("answers = [{ input = 'toggle.bnet', states = 4.5 }]", "digits"),
        ("slurm = { memory = '1G' }", "unknown key `memory`"),
        ("experiment = [{ inputs = 'models/*.pnml' }]", "matches no"),
        ("experiment = [{ inputs = 'builtin:kings-3' }]", "queens-N"),
        ("experiment = [{ inputs = 'lone.bdd', tasks = 'next' }]", "relation.bdd"),
        ("experiment = [{ tasks = 'next' }]", "needs a .bdd"),
        ("experiment = [{ tasks = 'dump' }]", "unknown task"),
    ];
    let folder = Folder::new();
    folder.put("toggle.bnet", TOGGLE);
    folder.write_bdd("lone.bdd", 2, &[]);
    for (mistake, cause) in on_line_3 {
        folder.run_suite(&format!("{reach}{mistake}\n")).refused(&["suite.toml:3: ", cause]);
    }
    folder.run_suite("").refused(&["suite.toml:1: ", "`tasks` is missing"]);
    folder.put("suite.toml", b"tasks = 'reach'\ninputs = 'gr\xf6\xdfe.bnet'\n");
    folder.run("run suite.toml --out out").refused(&["suite.toml:2: ", "UTF-8"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn slurm_says_what_is_missing_or_what_sbatch_answered() {
    let folder = Folder::new();
    folder.put("suite.toml", "tasks = 'next'\ninputs = 'builtin:pair:4'\nbackends = 'libbdd'\n");
    let submit = "PATH=$PWD/bin $BENCH run suite.toml --out out --slurm";
    folder.shell(submit).refused(&["cannot run sbatch"]);
    folder.put("bin/sbatch", "#!/bin/sh\necho invalid account >&2; exit 1\n");
    folder.put("bin/squeue", "#!/bin/sh\n");
    folder.shell(&format!("chmod +x bin/*; {submit}")).refused(&["sbatch failed: invalid account"]);
}

#[test]
fn a_damaged_file_of_runs_is_refused_with_its_line() {
    let folder = Folder::new();
    folder.run("report .").refused(&["runs.csv"]);
    folder.put_runs("out", &[("a", "buddy", Some(1.5)), ("b", "buddy", Some(2.5))]);
    let runs = folder.text("out/runs.csv");
    for damage in ["fast", "NaN", "-1", "", "2,5"] {
        folder.put("out/runs.csv", runs.replace("2.5", damage));
        folder.run("report out").refused(&["runs.csv:3: "]);
    }
}
