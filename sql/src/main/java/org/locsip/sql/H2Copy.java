package org.locsip.sql;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * Copies an H2 database by its rows. H2's file keeps deleted rows in free space, and its own
 * compaction copies index pages, whose inner nodes may hold deleted keys.
 */
public final class H2Copy {
  private H2Copy() {}

  /** The other database must be empty. */
  public static void copy(Connection from, Connection to) throws SQLException {
    try (Statement reader = from.createStatement();
        ResultSet script = reader.executeQuery("SCRIPT NOPASSWORDS NOSETTINGS");
        Statement writer = to.createStatement()) {
      writer.setEscapeProcessing(false);
      while (script.next()) {
        String command = script.getString(1);
        if (!command.startsWith("CREATE USER")) {
          writer.execute(command);
        }
      }
    }
  }
}
