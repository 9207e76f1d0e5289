package org.deepsam.surrogate.estimation;

import com.fasterxml.jackson.annotation.JsonValue;
import org.deepsam.common.Text;

/** Where the sampling error of the targets is taken from. */
public enum ErrorSource {
  /** The user's series, covariance or standard errors. */
  DATA,
  /** The spread of the moments over simulated samples. */
  SIMULATION;

  @JsonValue
  @Override
  public String toString() {
    return Text.word(this);
  }
}
