package org.locsip.xdms.store;

import java.sql.SQLException;
import org.h2.api.ErrorCode;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.locsip.sql.Sql;
import org.locsip.xdms.store.ReopeningPool.Work;

/**
 * Runs H2's transactions, and keeps its file durable and small.
 *
 * <p>H2 writes each commit as a chunk of some 30 KB, which stays while any page in it is live. Its
 * own housekeeping needs a background thread whose writes we could not sync. So the writers move
 * live pages out of sparse chunks themselves, as part of a commit.
 */
final class H2Writer {
  private static final int TARGET_FILL_PERCENT = 70;
  private static final int COMPACT_AFTER_BYTES = 1 << 20;

  /** Bytes moved for each byte changed, at most. With less, random keys outgrow the compaction. */
  private static final int MOVE_FACTOR = 4;

  private static final int MAX_MOVED_BYTES = 16 << 20;

  private long changedBytes;

  /**
   * When transactions race for a row, H2 2.4.240 can lose one that it has committed. Only this
   * process has its file, so they are serialized.
   */
  synchronized boolean serially(Sql sql, Work<Boolean> transaction) throws SQLException {
    try {
      return transaction.on(sql);
    } finally {
      // Whatever is not committed: the pool would do it outside the lock.
      sql.connection().rollback();
    }
  }

  /** Returns once a transaction that has returned true is on the disk. Syncs overlap. */
  boolean commit(Sql sql, Work<Boolean> transaction) throws SQLException {
    MVStore store = storeOf(sql);
    return synced(
        sql,
        unused -> {
          synchronized (this) {
            boolean committed = serially(sql, transaction);
            compactIfDue(store);
            sql.update("CHECKPOINT");
            return committed;
          }
        });
  }

  /**
   * H2 keeps dead chunks for a fixed time, in case the disk lacks their successors. At a high rate
   * that is most of the file. Here the work holds them until it is synced instead, so nothing else
   * may write: any other commit stays in memory until the next work.
   */
  static <T> T synced(Sql sql, Work<T> work) throws SQLException {
    MVStore store = storeOf(sql);
    MVStore.TxCounter held = store.registerVersionUsage();
    try {
      // Each new connection sets these back, to the values that suit a migration.
      if (store.getAutoCommitDelay() >= 0 || store.getRetentionTime() > 0) {
        store.setAutoCommitDelay(-1);
        sql.update("CHECKPOINT SYNC");
        store.setRetentionTime(0);
      }
      T result = work.on(sql);
      store.sync();
      return result;
    } catch (MVStoreException e) {
      throw new SQLException(e.getMessage(), "HY000", ErrorCode.IO_EXCEPTION_1, e);
    } finally {
      store.deregisterVersionUsage(held);
    }
  }

  private void compactIfDue(MVStore store) {
    changedBytes += store.getUnsavedMemory();
    if (changedBytes >= COMPACT_AFTER_BYTES) {
      store.compact(
          TARGET_FILL_PERCENT, (int) Math.min(MOVE_FACTOR * changedBytes, MAX_MOVED_BYTES));
      changedBytes = 0;
    }
  }

  private static MVStore storeOf(Sql sql) throws SQLException {
    // Fails as any statement does, if H2 has closed its file.
    sql.update("SET @probe = 0");
    SessionLocal session =
        (SessionLocal) sql.connection().unwrap(JdbcConnection.class).getSession();
    return session.getDatabase().getStore().getMvStore();
  }
}
