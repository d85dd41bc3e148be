package org.locsip.settings;

/** A setting with a value that cannot be used. The message is one line, and names it. */
public final class BadSettingException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  BadSettingException(String message, Throwable cause) {
    super(message, cause);
  }
}
