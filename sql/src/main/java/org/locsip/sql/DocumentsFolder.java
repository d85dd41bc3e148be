package org.locsip.sql;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import org.h2.Driver;
import org.jspecify.annotations.Nullable;
import org.locsip.settings.Settings;

/** The folder in which the XDMS has its H2 file, or a note that the documents have left it. */
public record DocumentsFolder(Path path) {
  private static final String URL = Settings.XDMS_JDBC_URL.variable();

  public static DocumentsFolder in(Path data) {
    return new DocumentsFolder(data.toAbsolutePath().resolve("xdms"));
  }

  public Path file() {
    return path.resolve("documents.mv.db");
  }

  /** Exists once {@code locsip migrate} has committed the documents to PostgreSQL. */
  public Path movedMarker() {
    return path.resolve("in-postgresql");
  }

  /**
   * Refuses a start that would find no rules, although they exist in the other database. Call it
   * before anything is written, since a start on PostgreSQL moves the accounts there.
   *
   * @param database null for H2
   */
  public void requireDocumentsIn(@Nullable Postgresql database) throws IOException {
    if (database == null && Files.exists(movedMarker())) {
      throw new IOException(
          "the rules and accounts were moved to PostgreSQL: set %s, or to start without them delete %s"
              .formatted(URL, movedMarker()));
    } else if (database != null && Files.exists(file()) && isEmpty(database) && !isEmpty()) {
      throw new IOException(
          "%s has no rules or lists, but %s has: move them with locsip migrate, or unset %s"
              .formatted(database, file(), URL));
    }
  }

  private static boolean isEmpty(Postgresql database) throws IOException {
    try (Connection connection = database.connect()) {
      return isEmpty(connection);
    } catch (SQLException e) {
      throw unusable(database, e);
    }
  }

  private boolean isEmpty() throws IOException {
    String url = "jdbc:h2:file:" + path.resolve("documents");
    try (Connection connection =
        new Driver().connect(url + ";ACCESS_MODE_DATA=r;TRACE_LEVEL_FILE=0", new Properties())) {
      return isEmpty(connection);
    } catch (SQLException e) {
      throw unusable(file(), e);
    }
  }

  private static boolean isEmpty(Connection connection) throws SQLException {
    try {
      return new Sql(connection).select("SELECT 1 FROM xcap_document LIMIT 1", row -> 1).isEmpty();
    } catch (SQLException e) {
      // PostgreSQL's and H2's states for a table that does not exist.
      if (String.valueOf(e.getSQLState()).matches("42P01|42S0[24]")) {
        return true;
      }
      throw e;
    }
  }

  /** One line and no cause, since a failed start shows only the innermost. */
  private static IOException unusable(Object what, SQLException cause) {
    String line = String.valueOf(cause.getMessage()).strip().lines().findFirst().orElse("");
    return new IOException("cannot use " + what + ": " + line);
  }
}
