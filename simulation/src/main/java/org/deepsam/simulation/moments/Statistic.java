package org.deepsam.simulation.moments;

import java.util.function.Function;
import org.deepsam.common.Text;

/**
 * One statistic of one or two series.
 *
 * @param second the same as {@code first} unless the statistic takes two
 * @param lag in years, by which the second series comes before the first
 */
public record Statistic(Kind kind, Series first, Series second, double lag) {
  /** Each is written in lower case. */
  public enum Kind {
    MEAN,
    SD,
    CORR,
    AUTOCORR,
    VAR,
    COV,
    SKEWNESS,
    SLOPE;

    public String word() {
      return Text.word(this);
    }

    boolean takesTwoSeries() {
      return this == CORR || this == COV || this == SLOPE;
    }
  }

  public static Statistic of(Kind kind, Series series) {
    return new Statistic(kind, series, series, 0);
  }

  /** The same for corr(U,V) and corr(V,U). */
  public String key() {
    boolean swap =
        lag == 0 && kind != Kind.SLOPE && first.toString().compareTo(second.toString()) > 0;
    return (swap ? new Statistic(kind, /* first= */ second, /* second= */ first, lag) : this)
        .toString();
  }

  /** Whether it has a meaning only for a series that is observed period by period. */
  boolean needsPeriods() {
    return kind == Kind.SKEWNESS || first.looksBack() || second.looksBack();
  }

  /** With the operators as words, for the name of a column. */
  String words() {
    return write(series -> series.tree().words());
  }

  @Override
  public String toString() {
    return write(Series::toString);
  }

  private String write(Function<Series, String> series) {
    double months = Math.rint(12 * lag);
    String years =
        lag == months / 12 && months % 3 != 0 ? Text.exact(months) + "/12" : Text.exact(lag);
    return kind.word()
        + "("
        + series.apply(first)
        + (kind.takesTwoSeries() ? "," + series.apply(second) : "")
        + (lag == 0 ? "" : "," + years)
        + ")";
  }
}
