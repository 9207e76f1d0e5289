package org.deepsam.solver.plan;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.jspecify.annotations.Nullable;

/**
 * The rounds so far, and what follows from them. It is a pure function of their results.
 *
 * @param sound the round whose weights the next one starts from, or {@link #NONE} for new weights
 * @param best the round with the best certificate, or {@link #NONE}
 * @param setbacks how many rounds have gone astray
 * @param derailed whether the last round went astray or exploded
 * @param trimmed whether samples with extreme residuals are left out
 */
public record Course(
    Plan plan,
    List<Result> results,
    int sound,
    int best,
    int setbacks,
    boolean derailed,
    boolean trimmed,
    boolean finished) {
  public static final int NONE = -1;

  /**
   * A round that leaves more than this share of the best one's shortfall shows that more will not
   * do.
   */
  private static final double LEAST_GAIN = 0.8;

  /**
   * A round that ends with this many times the last one's mean squared residual has gone astray.
   */
  private static final double SETBACK = 100;

  /**
   * How a round ended.
   *
   * @param residual the mean square on held-out samples, without units
   * @param certificate null if the round only explored, or diverged
   */
  public record Result(double residual, @Nullable Certificate certificate) {}

  /**
   * A round to train.
   *
   * @param from as {@link Course#sound}
   * @param trims whether samples with extreme residuals are left out from this round on. Near a
   *     pole of the equations they derail training, but after a large shock they are needed.
   */
  public record Next(Round round, int from, boolean trims) {}

  public static Course of(Plan plan) {
    return new Course(plan, List.of(), NONE, NONE, 0, false, false, false);
  }

  /** Empty when training is over. */
  public Optional<Next> next() {
    if (finished || results.size() == plan.rounds().size()) {
      return Optional.empty();
    }
    Round planned = plan.rounds().get(results.size());
    if (planned.purpose() == Round.Purpose.RESCUE && best != NONE && certificate(best).passed()) {
      return Optional.empty();
    }
    if (planned.purpose() == Round.Purpose.RETAKE && !derailed) {
      return Optional.empty();
    }
    boolean trims = derailed && !trimmed;
    int from = trims ? NONE : sound;
    // These weights may be near a wrong solution, which least squares alone would only perfect.
    boolean unsettled =
        from == NONE || planned.purpose() == Round.Purpose.EXPLORE || pathsFailed(from);
    double warmUp = unsettled ? plan.rounds().get(0).warmUp() : planned.warmUp();
    return Optional.of(
        new Next(
            new Round(
                planned.architecture(),
                planned.steps(),
                planned.rate() / Math.pow(4, setbacks),
                warmUp,
                planned.purpose()),
            from,
            trims));
  }

  private boolean pathsFailed(int round) {
    Certificate certificate = results.get(round).certificate;
    return certificate != null && !certificate.passed() && !Double.isFinite(certificate.error());
  }

  /** After the {@link #next} round has ended so. */
  public Course after(Result result) {
    Next trained = next().orElseThrow();
    int number = results.size();
    Certificate now = result.certificate;
    // A long round that is refused must at least have done better than the short one that explored.
    boolean mustGain =
        trained.from != NONE
            && results.get(trained.from).certificate == null
            && now != null
            && !now.passed();
    boolean isSound =
        result.residual
            < (trained.from == NONE
                ? 1
                : (mustGain ? 1 : SETBACK) * results.get(trained.from).residual);
    // Least squares would only perfect an explosive solution, so the next round starts anew.
    boolean explosive = now != null && !(now.slowestEigenvalue() < 0);
    boolean accurate = now != null && isAccurate(now);
    boolean stalled =
        now != null && best != NONE && isSound && number >= 2 && !hasGained(now, certificate(best));
    return new Course(
        plan,
        Stream.concat(results.stream(), Stream.of(result)).toList(),
        explosive ? NONE : isSound ? number : trained.from,
        now != null && (best == NONE || isBetter(now, certificate(best))) ? number : best,
        isSound ? setbacks : setbacks + 1,
        explosive || !isSound,
        trimmed || trained.trims,
        accurate || (stalled && !plan.spendsBudget()));
  }

  public Certificate certificate(int round) {
    return Objects.requireNonNull(results.get(round).certificate);
  }

  public static boolean isAccurate(Certificate certificate) {
    return certificate.passed() && !(certificate.error() > Accuracy.AIM);
  }

  /** Whether training has given a solution, and a better one than another. */
  public static boolean beats(Optional<Certificate> trained, Certificate other) {
    return trained.filter(one -> isBetter(one, other)).isPresent();
  }

  private static boolean isBetter(Certificate one, Certificate other) {
    return one.passed() == other.passed() ? !(shortfall(one) > shortfall(other)) : one.passed();
  }

  /** A refused solution is worth more work while its residual falls, even if its error has not. */
  private static boolean hasGained(Certificate now, Certificate before) {
    return shortfall(now) < LEAST_GAIN * shortfall(before)
        || (!before.passed() && (now.passed() || now.heldOutMse() < before.heldOutMse() / 2));
  }

  /** How far a network is from the aim. It falls with both the error and the residual. */
  private static double shortfall(Certificate certificate) {
    double residual = Math.sqrt(Objects.requireNonNull(certificate.accuracy()).scaledHeldOutMse());
    return certificate.passed()
        ? certificate.error()
        : residual + (Double.isFinite(certificate.error()) ? certificate.error() : 1);
  }
}
