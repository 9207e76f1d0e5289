package org.deepsam.common;

/** The user's input is at fault, and the message says where and how. The exit status is 2. */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String source;

  public BadInputException(String message) {
    this(message, "");
  }

  /** The source is the configuration file, or the option, that set the key at fault. */
  public BadInputException(String message, String source) {
    super(message);
    this.source = source;
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
    source = "";
  }

  /** Empty unless one key is at fault. */
  public String source() {
    return source;
  }
}
