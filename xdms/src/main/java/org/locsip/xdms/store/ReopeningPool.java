package org.locsip.xdms.store;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.locsip.sql.Sql;

/**
 * A connection pool that recovers from fatal errors. After a failed write, as on a full disk, H2
 * closes its file for as long as any connection is left, and they all still test as valid. So then
 * the whole pool is replaced.
 */
final class ReopeningPool implements AutoCloseable {
  /** H2's codes for a closed database and for failed I/O. PostgreSQL's driver gives none. */
  private static final Set<Integer> FATAL = Set.of(90_098, 90_028, 90_031);

  @FunctionalInterface
  interface Work<T> {
    T on(Sql sql) throws SQLException;
  }

  private final Supplier<HikariDataSource> opener;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private HikariDataSource source;
  private volatile boolean broken;
  private boolean closed;

  ReopeningPool(Supplier<HikariDataSource> opener) {
    this.opener = opener;
    source = opener.get();
  }

  /** Whatever is not committed is rolled back afterwards. */
  <T> T withConnection(Work<T> work) throws SQLException {
    if (broken) {
      reopen();
    }
    lock.readLock().lock();
    try (Connection connection = source.getConnection()) {
      return work.on(new Sql(connection));
    } catch (SQLException e) {
      if (FATAL.contains(e.getErrorCode())) {
        broken = true;
      }
      throw e;
    } finally {
      lock.readLock().unlock();
    }
  }

  /** If this fails, the next borrower tries again. */
  private synchronized void reopen() {
    if (!broken || closed) {
      return;
    }
    lock.writeLock().lock();
    try {
      source.close();
      source = opener.get();
      broken = false;
    } finally {
      lock.writeLock().unlock();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    source.close();
  }
}
