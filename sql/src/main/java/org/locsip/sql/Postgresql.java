package org.locsip.sql;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import java.util.Properties;
import org.locsip.settings.Settings;
import org.postgresql.Driver;

/** The PostgreSQL database that the settings name. */
public record Postgresql(String url, String user, String password) {
  /** For each new connection: a commit waits for the disk, whatever the database's default is. */
  public static final String SYNC_COMMITS =
      "SELECT set_config('synchronous_commit', 'on', false)"
          + " WHERE current_setting('synchronous_commit') = 'off'";

  /** Empty if the data is in H2. */
  public static Optional<Postgresql> of(Settings settings) {
    String user = settings.get(Settings.XDMS_JDBC_USER);
    String password = settings.get(Settings.XDMS_JDBC_PASSWORD);
    return settings.get(Settings.XDMS_JDBC_URL).map(url -> new Postgresql(url, user, password));
  }

  public Properties properties() {
    Properties properties = new Properties();
    if (!user.isEmpty()) {
      properties.setProperty("user", user);
    }
    if (!password.isEmpty()) {
      properties.setProperty("password", password);
    }
    properties.setProperty("ApplicationName", "locsip");
    properties.setProperty("socketTimeout", "30");
    properties.setProperty("logServerErrorDetail", "false");
    return properties;
  }

  /** A connection outside any pool. */
  public Connection connect() throws SQLException {
    Connection connection = new Driver().connect(url, properties());
    try {
      connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
      new Sql(connection).select(SYNC_COMMITS, row -> row.getString(1));
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /** Leaves out the password, and the URL, which may hold one. */
  @Override
  public String toString() {
    return "the database of " + Settings.XDMS_JDBC_URL.variable();
  }
}
