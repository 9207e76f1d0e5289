package org.deepsam.solver.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.stepping.Spectrum;
import org.junit.jupiter.api.Test;

/** Which round follows which, without any training. */
class CourseTest {
  private static Plan plan(String solver) {
    ConfigSettings settings = Fixtures.settings("textbook/dmp", "solver { " + solver + " }");
    Economy economy = Economy.read(settings);
    return Plan.of(SolverSettings.read(settings, economy), economy, "simd");
  }

  private static Course.Result ended(
      double residual, double error, double eigenvalue, String... failures) {
    return new Course.Result(
        residual,
        new Certificate(
            residual,
            residual,
            eigenvalue,
            Spectrum.of(List.of()),
            List.of(failures),
            new Accuracy(residual, residual, Map.of("u", error))));
  }

  private static Course.Result passed(double residual, double error) {
    return ended(residual, error, -1);
  }

  private static Course.Result refused(double residual) {
    return ended(residual, 0.5, -1, "too large");
  }

  private static Course after(String solver, Course.Result... results) {
    Course course = Course.of(plan(solver));
    for (Course.Result result : results) {
      course = course.after(result);
    }
    return course;
  }

  @Test
  void trainingEndsAtTheAim() {
    assertThat(after("", passed(1e-5, 0.009)).next()).isEmpty();
    Course.Next next = after("", passed(1e-5, 0.02)).next().orElseThrow();
    assertThat(next).isEqualTo(new Course.Next(plan("").rounds().get(1), 0, false));
  }

  @Test
  void theFirstSetbackTrimsTheSamplesAndStartsAnewAtAQuarterOfTheRate() {
    Course course = after("rate = 0.008", passed(1e-5, 0.02), refused(1e-2));
    Course.Next next = course.next().orElseThrow();
    assertThat(next.trims()).isTrue();
    assertThat(next.from()).isEqualTo(Course.NONE);
    assertThat(next.round().rate()).isEqualTo(0.002);
    assertThat(next.round().warmUp()).isEqualTo(0.2);
    assertThat(course.best()).isZero();
  }

  @Test
  void aLaterSetbackReturnsToTheLastSoundWeights() {
    Course.Next next =
        after("rate = 0.016", new Course.Result(Double.NaN, null), refused(1e-3), refused(0.5))
            .next()
            .orElseThrow();
    assertThat(next.trims()).isFalse();
    assertThat(next.from()).isOne();
    assertThat(next.round().rate()).isEqualTo(0.001);
    assertThat(next.round().warmUp()).isZero();
  }

  @Test
  void anExplosiveSolutionIsNeverContinued() {
    Course.Result explosive = ended(1e-9, 0, 0.3, "explosive");
    Course.Next next = after("rate = 0.008", explosive, explosive).next().orElseThrow();
    assertThat(next.from()).isEqualTo(Course.NONE);
    assertThat(next.round().rate()).isEqualTo(0.008);
    assertThat(next.round().warmUp()).isEqualTo(0.2);
  }

  @Test
  void weightsWhoseOwnPathsFailGoOnInPseudoTime() {
    Course.Next next =
        after("", ended(1e-5, Double.POSITIVE_INFINITY, -1, "a path failed")).next().orElseThrow();
    assertThat(next.from()).isZero();
    assertThat(next.round().warmUp()).isEqualTo(0.2);
    assertThat(after("", refused(1e-5)).next().orElseThrow().round().warmUp()).isZero();
  }

  @Test
  void everyRoundThatExploresBeginsInPseudoTime() {
    Course.Result explored = new Course.Result(1e-4, null);
    assertThat(after("steps = 800", explored).next().orElseThrow().round().warmUp()).isEqualTo(0.2);
    assertThat(after("steps = 800", explored, explored).next().orElseThrow().round().warmUp())
        .isZero();
  }

  @Test
  void onlyARefusedSolutionIsRescued() {
    assertThat(after("", passed(1e-4, 0.04), passed(1e-5, 0.03), passed(1e-6, 0.02)).next())
        .isEmpty();
    Round rescue =
        after("", refused(0.1), refused(0.03), refused(0.01)).next().orElseThrow().round();
    assertThat(rescue.architecture().hidden()).containsOnly(128);
  }

  @Test
  void roundsThatGainLittleEndUnlessABudgetIsSet() {
    Course.Result[] stalled = {refused(0.1), refused(0.09), refused(0.08)};
    assertThat(after("", stalled).next()).isEmpty();
    assertThat(after("budget = 15000", stalled).next()).isPresent();
  }

  @Test
  void roundsDoubleWithinTheBudgetAndGivenStepsAreObeyed() {
    assertThat(plan("").rounds()).map(Round::steps).containsExactly(1000, 2000, 4000, 8000);
    assertThat(plan("budget = 4500").rounds()).map(Round::steps).containsExactly(1000, 3500);
    assertThat(plan("steps = 777").rounds().stream().limit(3).mapToInt(Round::steps).sum())
        .isEqualTo(777);
    assertThat(plan("width = 20").rounds().get(3).architecture().hidden()).containsOnly(20);
  }

  @Test
  void plansAreEqualExactlyWhereTheyTrainAlike() {
    assertThat(plan("batch = 128, threads = 1")).isEqualTo(plan(""));
    assertThat(plan("batch = 256")).isNotEqualTo(plan(""));
    Function<String, Plan> free =
        solver -> {
          ConfigSettings settings = Fixtures.settings("ojs-estimate", solver);
          Economy economy = Economy.read(settings);
          return Plan.of(SolverSettings.read(settings, economy), economy, "simd");
        };
    assertThat(free.apply("solver.batch = 128")).isNotEqualTo(free.apply(""));
  }

  @Test
  void givenStepsAreTakenAgainOnlyIfTheyEndRefusedAndWorseThanTheyBegan() {
    Course.Result explored = new Course.Result(1e-4, null);
    assertThat(after("steps = 800", explored, explored, refused(1e-5)).next()).isEmpty();
    assertThat(after("steps = 800", explored, explored, passed(1e-3, 0.02)).next()).isEmpty();
    Course.Next again =
        after("steps = 800, rate = 0.008", explored, explored, refused(1e-3)).next().orElseThrow();
    assertThat(again.round().rate()).isEqualTo(0.002);
    assertThat(again.round().steps()).isEqualTo(650);
  }
}
