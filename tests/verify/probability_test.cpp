#include <cmath>

#include "engine/geometry/random.hpp"
#include "engine/verify/model.hpp"
#include "engine/verify/verdict.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class ProbabilityTest : public QObject {
  Q_OBJECT

  static constexpr Evidence flawless{.score = 1000.0,
                                     .agreement = 1.0,
                                     .constraint_strength = 0.1,
                                     .tolerance = 0.25,
                                     .coinciding = 0.8,
                                     .lead = 10.0,
                                     .surface_noise = 0.25,
                                     .shared_boundary = 600.0,
                                     .detail_overlap = 0.9,
                                     .detail_agreement = 0.9,
                                     .detail_constraint = 300.0,
                                     .opposed_normals = 0.0,
                                     .scaled_violations = 0.0,
                                     .detail_violations = 0.0,
                                     .deep_violations = 0.0};
  static constexpr Evidence hopeless{.score = 10.0,
                                     .agreement = 0.1,
                                     .lead = 0.3,
                                     .surface_noise = 0.7,
                                     .same_side_near_misses = 0.3,
                                     .scaled_near_misses = 1.0,
                                     .unsighted_near_misses = 1.0,
                                     .opposed_normals = 1.0,
                                     .scaled_violations = 3.0,
                                     .detail_violations = 0.6,
                                     .deep_violations = 1.0};

  static Evidence drawn_between(Random& random) {
    Evidence evidence = flawless;
    evidence.score = random.uniform(1.0, 1000.0);
    for (const verify::Measure& measure : verify::measures()) {
      evidence.*measure.value = std::lerp(flawless.*measure.value, hopeless.*measure.value,
                                          std::pow(random.uniform(), 4));
    }
    return evidence;
  }

  static std::vector<Candidate> ranked(const std::vector<Evidence>& all) {
    std::vector<Candidate> hypotheses;
    for (const Evidence& evidence : all) {
      hypotheses.push_back(
          {.pose = {.translation = Vector3::Constant(static_cast<double>(hypotheses.size()))},
           .evidence = evidence});
    }
    verify::rank(hypotheses);
    return hypotheses;
  }

  static Assessment best_of(const std::vector<Evidence>& all,
                            const verify::Circumstances& circumstances = {}) {
    const std::vector<Candidate> hypotheses = ranked(all);
    return verify::assessed(hypotheses.front(), hypotheses, circumstances);
  }

 private slots:
  void the_table_has_rows_for_every_measure_and_each_term_is_monotone() {
    for (const verify::Measure& measure : verify::measures()) {
      QVERIFY(verify::fitted_table().find("\n" + std::string(measure.name) + "\t") !=
              std::string_view::npos);
    }
    for (const std::uint64_t seed : seeds(50)) {
      Random random(seed);
      const Evidence evidence = drawn_between(random);
      for (const verify::Measure& measure : verify::measures()) {
        Evidence better = evidence;
        better.*measure.value =
            std::lerp(evidence.*measure.value, flawless.*measure.value, random.uniform());
        QVERIFY2(verify::log_odds_of(better) >= verify::log_odds_of(evidence) - 1e-12,
                 at_seed(seed, std::string(measure.name)));
      }
    }
  }

  void the_parts_add_up_and_the_verdict_is_a_range_of_the_probability() {
    for (const std::uint64_t seed : seeds(200)) {
      Random random(seed);
      const std::vector<Candidate> hypotheses =
          ranked({drawn_between(random), drawn_between(random), drawn_between(random)});
      double sum = 0.0;
      for (const DecidingMeasure& part : verify::contributions_to(hypotheses[0].evidence)) {
        sum += part.log_odds;
      }
      CHECK_NEAR(sum, verify::log_odds_of(hypotheses[0].evidence), 1e-9);
      QVERIFY(std::ranges::is_sorted(hypotheses, std::greater(), &Candidate::probability));
      QCOMPARE_LT(
          *hypotheses[0].probability + *hypotheses[1].probability + *hypotheses[2].probability,
          1.0);
      for (const Candidate& chosen : hypotheses) {
        const Assessment assessment = verify::assessed(chosen, hypotheses, {seed % 2 == 0});
        QVERIFY2(assessment.verdict == verify::verdict_at(assessment.probability.value()),
                 at_seed(seed));
      }
    }
  }

  void twins_share_the_probability_however_many_they_are() {
    QCOMPARE(best_of({flawless, hopeless}).verdict, Verdict::clear);
    QCOMPARE(best_of({flawless, hopeless}).deciding_measures.size(), 3U);
    QCOMPARE(best_of({hopeless}).verdict, Verdict::none);
    CHECK_NEAR(best_of({flawless, flawless}).probability.value(), 0.5, 0.01);
    QCOMPARE(best_of(std::vector(8, flawless)).verdict, Verdict::ambiguous);
  }

  void a_free_motion_or_a_short_search_is_never_clear_unless_picks_settle_it() {
    Evidence sliding = flawless;
    sliding.is_degenerate = true;
    QCOMPARE(best_of({sliding}).verdict, Verdict::ambiguous);
    QCOMPARE(best_of({flawless}, {.search_is_complete = false}).verdict, Verdict::ambiguous);
    QCOMPARE(best_of({sliding, sliding}, {.is_picked = true}).verdict, Verdict::clear);
    QCOMPARE(best_of({hopeless}, {.is_picked = true}).verdict, Verdict::none);
  }

  void like_rooms_with_other_furniture_are_not_said_to_share_too_little() {
    Candidate furnished{.evidence = flawless, .probability = 0.45};
    furnished.evidence.detail_violations = 0.4;
    const Assessment assessment = verify::assessed(furnished, std::array{furnished});
    QCOMPARE(assessment.verdict, Verdict::ambiguous);
    QVERIFY(assessment.reason.find("contradict") != std::string::npos);
  }

  void the_text_never_rounds_up() {
    QCOMPARE(verify::probability_text(0.8999), "89%");
    QCOMPARE(verify::probability_text(1.0), "over 99%");
    QCOMPARE(verify::probability_text(0.0), "under 1%");
  }
};

const bool probability_registered = registered<ProbabilityTest>();

}  // namespace certalign::test

#include "probability_test.moc"
