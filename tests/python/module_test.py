"""The Python module, beside the command line that CERTALIGN_CLI names."""

import ast
import importlib
import importlib.util
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np

import certalign

SEED = int(os.environ.get("CERTALIGN_SEED", 1))
TURN = np.array([[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])


def cli(*arguments):
    return subprocess.check_output([os.environ["CERTALIGN_CLI"], *map(str, arguments)], text=True)


def pairs(count=60, right=30):
    """Whole numbers, which every type holds exactly."""
    random = np.random.default_rng(SEED)
    source = random.integers(-50, 50, (count, 3)).astype(float)
    target = source @ TURN.T + [1, 2, 3]
    target[right:] = random.integers(-50, 50, (count - right, 3))
    return source, target


class ModuleTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        print("seed", SEED, "and NumPy", np.__version__)
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cli("demo", "object", "--save", cls.folder)
        cls.paths = [cls.folder / "source.ply", cls.folder / "target.ply"]
        cls.source, cls.target = map(certalign.read_points, cls.paths)
        cls.result = certalign.align(cls.source, cls.target, time_limit=1e6)

    def assert_finds_the_turn(self, source, target, **options):
        result = certalign.align_pairs(source, target, threshold=0.5, time_limit=1e6, **options)
        np.testing.assert_allclose(result.transform[:3], np.c_[TURN, [1, 2, 3]], atol=1e-6)
        np.testing.assert_array_equal(result.inliers, np.arange(30))
        return result

    def test_it_agrees_with_the_command_line(self):
        report = json.loads(cli("register", *self.paths, "--json", "--time-limit", 1e6))
        self.assertEqual((self.result.status, self.result.verdict), ("optimal", "clear"))
        np.testing.assert_allclose(self.result.transform, report["transform"], atol=1e-3)
        self.assertEqual(set(vars(self.result)), {*report, "json"})
        self.assertIn(certalign.__version__, cli("--version"))

    def test_any_type_and_stride_gives_the_same_pose(self):
        source, target = pairs()
        unaligned = np.frombuffer(b"x" + source.tobytes(), offset=1).reshape(-1, 3)
        layouts = [source.astype(kind) for kind in ("f2", "f4", ">f8", np.longdouble, "i4")]
        layouts += [np.asfortranarray(source), source[::-1].copy()[::-1], source.tolist(), unaligned]
        layouts += [np.repeat(source, 2, axis=0)[::2], np.c_[source, source][:, 3:]]
        for layout in layouts:
            self.assert_finds_the_turn(layout, target)

    def test_masked_points_are_left_out(self):
        masked = np.ma.array(np.r_[self.source, self.source + 1])
        masked[len(self.source) :] = np.ma.masked
        self.assertEqual(certalign.align(masked, self.target).source.points, len(self.source))

    @unittest.skipUnless(importlib.util.find_spec("open3d"), "Open3D is not installed")
    def test_open3d_clouds_are_points(self):
        open3d = importlib.import_module("open3d")
        source, target = pairs()
        cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(source))
        self.assert_finds_the_turn(cloud, open3d.t.geometry.PointCloud(open3d.core.Tensor(target)))

    def test_options_reach_the_engine(self):
        source, target = pairs()
        result = self.assert_finds_the_turn(source, target, motion="axis", axis=np.array([0, 0, 2]))
        self.assertEqual(result.axis, [0, 0, 1])
        result = self.assert_finds_the_turn(source, target, solver="ransac", refit=False, seed=np.int64(7))
        self.assertEqual((result.solver, result.seed), ("ransac", 7))
        result = self.assert_finds_the_turn(source, target, motion="similarity", scale_range=(0.5, 3))
        self.assertEqual(result.figures.most_scale, 3)
        loose = certalign.align_pairs(source, target, noise_bounds=np.r_[np.full(59, 0.5), 500], time_limit=1e6)
        self.assertEqual(loose.inliers[-1], 59)

    def test_a_survey_takes_points_or_paths(self):
        for scans in ([self.source, self.target], self.paths):
            survey = certalign.survey(scans, reference=1)
            self.assertEqual([scan.group for scan in survey.scans], [0, 0])
            np.testing.assert_allclose(survey.scans[0].transform, self.result.transform, atol=2e-3)

    def test_an_experiment_gives_settings_that_solve_a_generated_problem(self):
        ranked = certalign.experiment("teaser", {"solver": ["least-squares", "teaser"], "outliers": 0.9}, seeds=2)
        self.assertEqual([row.right for row in ranked.summary], [2, 0])
        problem = certalign.generate("teaser", outliers=0.9, seed=3)
        result = certalign.align_pairs(
            problem.source, problem.target, settings=ranked.best, threshold=problem.threshold
        )
        self.assertEqual(result.solver, "teaser")
        np.testing.assert_allclose(result.transform, problem.truth, atol=0.05)

    def test_errors_are_ordinary_exceptions(self):
        source, target = pairs()
        (self.folder / "bad.ply").write_text("nonsense")
        for error, words, call in [
            (ValueError, r"\(N, 3\)", lambda: certalign.align(source.T, target)),
            (TypeError, "real", lambda: certalign.align(source * 1j, target)),
            (TypeError, "read_points", lambda: certalign.align("a.ply", "b.ply")),
            (ValueError, "typo", lambda: certalign.align(source, target, typo=1)),
            (ValueError, "PCL", lambda: certalign.align(self.source, self.target, descriptor="shot")),
            (ValueError, "as many", lambda: certalign.align_pairs(source, target[1:])),
            (RuntimeError, "Too few", lambda: certalign.align_pairs(source[:2], target[:2])),
            (FileNotFoundError, "gone", lambda: certalign.read_points(self.folder / "gone.ply")),
            (OSError, "bad.ply", lambda: certalign.read_points(self.folder / "bad.ply")),
            (ValueError, "reference", lambda: certalign.survey([source, target], reference=2)),
            (ValueError, "two scans", lambda: certalign.survey([])),
        ]:
            self.assertRaisesRegex(error, words, call)

    def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_search(self):
        # No pose stands out among these pairs, so only the signal can end this in hours.
        source, target = np.random.default_rng(SEED).random((2, 20_000, 3))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sender = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
        with self.assertRaises(KeyboardInterrupt):
            sender.start()
            certalign.align_pairs(source, target, threshold=0.1, time_limit=1e6)
        sender.join()
        self.assertEqual(threading.active_count(), 1)

    def test_the_stubs_name_every_attribute(self):
        stubs = ast.parse(Path(certalign.__file__).with_suffix(".pyi").read_text())
        survey = certalign.survey(self.paths)
        points = certalign.read_points(self.paths[0])
        for name, record in [
            ("Result", self.result),
            ("_Deviation", certalign.compare(points, points, within=0.01).deviation),
            ("Survey", survey),
            ("_Scan", survey.scans[0]),
            ("_Link", survey.links[0]),
            ("_Group", survey.groups[0]),
        ]:
            stub = next(node for node in stubs.body if getattr(node, "name", "") == name)
            declared = {member.target.id for member in stub.body}
            self.assertEqual(declared - {"axis"}, set(vars(record)) - {"from"})

    @unittest.skipUnless(importlib.util.find_spec("mypy"), "mypy is not installed")
    def test_a_type_checker_sees_the_stubs(self):
        script = self.folder / "typed.py"
        script.write_text("import certalign\ncertalign.align([[0.0]], [[0.0]]).verdikt\n")
        command = [sys.executable, "-m", "mypy", "--strict", "--cache-dir=/dev/null", script]
        said = subprocess.run(command, capture_output=True, text=True, cwd=self.folder).stdout
        self.assertIn('"Result" has no attribute "verdikt"', said)
        self.assertIn("Found 1 error", said)


if __name__ == "__main__":
    unittest.main()
