package org.locsip.store.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Stamp;

/**
 * What the protocol needs of this node's disk: the copies of shards that the cache writes, and
 * those that the node set aside when it joined. {@link FolderDisk} is the real one.
 */
interface Disk {
  /**
   * A shard's copy from an earlier membership.
   *
   * @param number says from which
   * @param complete false if its state transfer had not finished, so that it may lack older writes
   */
  record AsideCopy(int number, Stamp highest, boolean complete) {}

  /** The copy in use. */
  Contents read(int shard) throws IOException;

  List<AsideCopy> aside(int shard) throws IOException;

  Contents readAside(int shard, int number) throws IOException;

  /** Whether this node has never held its shards. */
  boolean isNew();

  /** Deletes what was set aside. The node is no longer new. */
  void dropAside() throws IOException;

  /** Moves any set-aside records to a folder that recovery ignores, and returns it. */
  Optional<Path> archiveAside() throws IOException;
}
