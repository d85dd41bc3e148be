package org.locsip.cli.common;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** Why a command failed, in one line for its user. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Failure(String line) {
    super(line);
  }

  public Failure(String line, Throwable cause) {
    super(line, cause);
  }

  public static Failure reading(Path file, IOException cause) {
    return of("cannot read " + file, cause);
  }

  /** Adds the reason, and the file at fault unless {@code what} names it. */
  public static Failure of(String what, IOException cause) {
    String file = cause instanceof FileSystemException e ? e.getFile() : null;
    String where = file == null || what.contains(file) ? "" : " (" + file + ")";
    return new Failure(what + ": " + reason(cause) + where, cause);
  }

  /** The JDK's message for the commonest faults is only the file's name. */
  private static String reason(IOException fault) {
    if (fault instanceof NoSuchFileException) {
      return "no such file";
    } else if (fault instanceof AccessDeniedException) {
      return "permission denied";
    } else if (fault instanceof FileAlreadyExistsException) {
      return "not a folder";
    }
    String reason = fault instanceof FileSystemException e ? e.getReason() : fault.getMessage();
    return reason == null || reason.isEmpty()
        ? fault.toString()
        : reason.substring(0, 1).toLowerCase(Locale.ROOT) + reason.substring(1);
  }
}
