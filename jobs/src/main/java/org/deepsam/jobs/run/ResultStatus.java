package org.deepsam.jobs.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether a result belongs to the current inputs.
 *
 * @param reason why it does not, as the end of a sentence
 * @param files that show it, relative to the run directory
 */
public record ResultStatus(
    boolean current,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String reason,
    List<String> files) {
  /** A sentence for the reader of a result that is not current. */
  public String warning(String name) {
    return "The result \"" + name + "\" is out of date: " + reason + ".";
  }
}
