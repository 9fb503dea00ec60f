#include <sys/resource.h>
#include <unistd.h>

#include <QProcess>
#include <QScopeGuard>
#include <csignal>

#include "engine/core/random.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pair_file.hpp"
#include "engine/io/trace.hpp"
#include "engine/setting_flags.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class OutputTest : public QObject {
  Q_OBJECT

  static Correspondences survey_pairs(Random& random) {
    Correspondences pairs;
    while (pairs.size() < 20) {
      const Vector3 from = random.in_ball(1e-3);
      pairs.add(from, Vector3(6e5, 5e6, 0.0) + random.in_ball(9.0));
    }
    return pairs;
  }

 private slots:
  void pairs_and_matrices_read_back_the_same() {
    const Scratch scratch;
    for (const std::uint64_t seed : seeds(6)) {
      Random random(seed);
      Correspondences pairs = survey_pairs(random);
      if (seed % 2 == 0) {
        pairs.primitives.assign(pairs.size(), Primitive::plane);
        pairs.directions.assign(pairs.size(), random.direction());
      }
      write_pairs(scratch.path("pairs.txt"), pairs);
      write_pairs(scratch.path("pairs.csv"), pairs);
      write_pairs_csv(scratch.path("report.csv"),
                      {.pairs = std::make_shared<Correspondences>(pairs)});
      for (const char* name : {"pairs.txt", "pairs.csv", "report.csv"}) {
        const Correspondences read = read_pairs(scratch.path(name));
        QVERIFY2(read.source == pairs.source && read.target == pairs.target &&
                     read.primitives == pairs.primitives && read.directions == pairs.directions,
                 at_seed(seed, name));
      }
      const Pose pose{.rotation = random.rotation(), .translation = pairs.target[0]};
      const Pose read = parse_matrix(matrix_text(pose));
      QVERIFY2(read.translation == pose.translation && read.scale == 1.0 &&
                   read.rotation.isApprox(pose.rotation, 1e-14),
               at_seed(seed));
    }
  }

  void the_csv_gives_each_pair_its_residual_and_state() {
    const Scratch scratch;
    Correspondences pairs;
    pairs.add({0, 0, 0}, {0.5, 0, 0});
    pairs.add({0, 0, 0}, {3, 4, 0});
    write_pairs_csv(scratch.path("a.csv"), {.pairs = std::make_shared<Correspondences>(pairs),
                                            .evaluation = evaluate(pairs, {}, 1.0)});
    QCOMPARE(scratch.read("a.csv"),
             "pair,sx,sy,sz,tx,ty,tz,residual,weight,state\n0,0,0,0,0.5,0,0,0.5,1,inlier\n"
             "1,0,0,0,3,4,0,5,0,outlier\n");
  }

  void a_full_disk_leaves_the_earlier_file_whole() {
    const Scratch scratch;
    const std::filesystem::path path = scratch.write("kept.txt", "earlier");
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit small{.rlim_cur = 100, .rlim_max = usual.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    const QString message = message_of<FileError>([&] { write_file(path, std::string(999, 'x')); });
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK_CONTAINS(message, "kept.txt: file too large");
    QCOMPARE(scratch.read("kept.txt"), "earlier");
    QCOMPARE(scratch.count_files(), 1);
  }

  void permissions_are_errors_that_name_the_file() {
    using std::filesystem::perms;
    const Scratch scratch;
    const std::filesystem::path path = scratch.write("kept.txt", "earlier");
    std::filesystem::permissions(path, perms(0666));
    std::filesystem::permissions(scratch.write("secret.txt", "1"), perms::none);
    std::filesystem::permissions(scratch.folder(), perms(0555));
    const uid_t user = geteuid();
    const auto restore = qScopeGuard([&] {
      QCOMPARE(seteuid(user), 0);
      std::filesystem::permissions(scratch.folder(), perms::owner_all);
    });
    if (user == 0 && seteuid(65534) != 0) {
      QSKIP("Permissions do not bind root, and there is no other user.");
    }
    CHECK_CONTAINS(message_of<FileError>([&] { write_file(path, "new"); }),
                   "kept.txt: permission denied");
    CHECK_CONTAINS(message_of<FileError>([&] { read_pairs(scratch.path("secret.txt")); }),
                   "secret.txt: permission denied");
    QCOMPARE(scratch.read("kept.txt"), "earlier");
  }

  void replacing_keeps_links_and_permissions() {
    const Scratch scratch;
    const std::filesystem::path real = scratch.write("real.txt", "earlier");
    std::filesystem::permissions(real, std::filesystem::perms(0640));
    std::filesystem::create_symlink("real.txt", scratch.path("link.txt"));
    std::filesystem::create_hard_link(real, scratch.path("hard.txt"));
    for (const char* name : {"link.txt", "hard.txt", "./real.txt"}) {
      QVERIFY(would_overwrite(scratch.path(name), std::array{real}));
    }
    QVERIFY(!would_overwrite(scratch.path("other.txt"), std::array{real}));
    AtomicFile(real).write("never committed");
    QCOMPARE(scratch.read("real.txt"), "earlier");
    write_file(scratch.path("link.txt"), "new");
    QCOMPARE(scratch.read("real.txt"), "new");
    QCOMPARE(std::filesystem::status(real).permissions(), std::filesystem::perms(0640));
    QCOMPARE(scratch.count_files(), 3);
  }

  void the_checksum_is_the_standard_crc() {
    const Scratch scratch;
    QCOMPARE(file_checksum(scratch.write("a", "123456789")), "crc32:cbf43926:9");
  }

  void a_copied_command_passes_any_name_through_a_shell() {
    const std::string name = "it's $HOME `a` \"b\" * ; größe\n\\";
    QProcess shell;
    shell.start("sh",
                {"-c", shell_command(std::vector<std::string>{"printf", "%s|", name, ""}).c_str()});
    shell.waitForFinished(-1);
    QCOMPARE(shell.readAllStandardOutput().toStdString(), name + "||");
  }

  void flags_rebuild_their_settings() {
    const Settings settings{.solver = "least-squares",
                            .motion = Motion::axis,
                            .axis = {-1, 0.1, 0},
                            .voxel = 1.0 / 3.0,
                            .threshold = 1e-7,
                            .seed = 9,
                            .refine = false,
                            .solver_parameters = {{{"a", "b=c"}}}};
    const std::vector<std::string> words = setting_arguments(settings, true);
    Settings rebuilt;
    for (std::size_t at = 0; at < words.size(); at += words[at] == "--no-refine" ? 1 : 2) {
      apply_setting_flag(rebuilt, words[at].substr(2), words.at(at + 1));
    }
    QVERIFY(rebuilt == settings);
    QVERIFY(setting_arguments({.voxel = 1.0}, false).empty());
  }

  void the_trace_is_about_the_reports_pairs() {
    Random random(1);
    const auto chosen = std::make_shared<const Correspondences>(survey_pairs(random));
    const auto other = std::make_shared<const Correspondences>(survey_pairs(random));
    Trace trace;
    for (const Event& event : std::vector<Event>{
             StageEvent{"search"}, ProblemEvent{chosen, 1.0}, PoseEvent{.cost = 9.0},
             BoundEvent{.lower_bound = 2.0}, PoseEvent{.cost = 12.0}, PoseEvent{.cost = 5.0},
             ProblemEvent{other, 1.0}, PoseEvent{.cost = 1.0}, ProblemEvent{chosen, 1.0},
             PoseEvent{.cost = 6.0}}) {
      trace.apply(event, 0.5);
    }
    const Report report{.threshold = 1.0,
                        .pairs = chosen,
                        .solution = {.certificate = Certificate{.bound = 4.0, .bounds_cost = true}},
                        .evaluation = {.cost = 6.0}};
    QCOMPARE(trace.csv(report, 1.0),
             "seconds,stage,cost,lower_bound,current_cost,cells_visited,cells_open,pairs_in_play\n"
             "0.5,search,9,0,9,0,0,20\n0.5,search,9,2,9,0,0,0\n0.5,search,9,2,12,0,0,0\n"
             "0.5,search,6,2,5,0,0,0\n1,done,6,4,6,0,0,0\n");
    for (int event = 0; event < 200'000; ++event) {
      trace.apply(BoundEvent{}, 1.0);
    }
    const auto rows = std::ranges::count(trace.csv(report, 1.0), '\n');
    QVERIFY(rows > 25'000 && rows < 50'003);
  }
};

const bool output_registered = registered<OutputTest>();

}  // namespace certalign::test

#include "output_test.moc"
