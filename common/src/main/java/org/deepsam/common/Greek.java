package org.deepsam.common;

import java.text.Normalizer;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Greek letters in names. */
public final class Greek {
  private static final List<String> LETTERS =
      List.of(
          "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega"
              .split(" ", -1));

  private Greek() {}

  /** The spelling by which a job knows a name. */
  public static String speltOut(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC)
        .codePoints()
        .mapToObj(
            letter ->
                letter >= 'α' && letter <= 'ω'
                    ? LETTERS.get(letter - 'α')
                    : letter >= 'Α' && letter <= 'Ω'
                        ? StringUtils.capitalize(LETTERS.get(letter - 'Α'))
                        : Character.toString(letter))
        .collect(Collectors.joining());
  }
}
