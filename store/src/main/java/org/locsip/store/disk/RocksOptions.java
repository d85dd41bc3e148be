package org.locsip.store.disk;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompactionOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.SstPartitionerFixedPrefixFactory;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteOptions;

/** How RocksDB is set up. Native memory is the one cache, and two memtables for each database. */
final class RocksOptions {
  /** Level 0 has flushed memtables. Levels 1 and 2 have files of one shard each. */
  static final int LAST_LEVEL = 2;

  /** Small, because a disk that was full needs room for the memtables before writes go on. */
  private static final long MEMTABLE_BYTES = 8 << 20;

  private static final BlockBasedTableConfig TABLES =
      new BlockBasedTableConfig()
          .setBlockCache(new LRUCache(32 << 20))
          .setCacheIndexAndFilterBlocks(true)
          .setFilterPolicy(new BloomFilter());

  /** These are shared, and never closed. */
  static final Options STRICT = create();

  static final Options CREATING = create().setCreateIfMissing(true);

  static final Options SALVAGING =
      create().setWalRecoveryMode(WALRecoveryMode.SkipAnyCorruptedRecords);

  static final WriteOptions SYNCED = new WriteOptions().setSync(true);
  static final ReadOptions SCANNING = new ReadOptions().setFillCache(false);
  static final FlushOptions FLUSHING = new FlushOptions().setAllowWriteStall(true);
  static final CompactionOptions COMPACTING =
      new CompactionOptions().setCompression(CompressionType.NO_COMPRESSION);

  private RocksOptions() {}

  private static Options create() {
    return new Options()
        // The default drops everything behind a damaged record, and only logs that.
        .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
        .setWriteBufferSize(MEMTABLE_BYTES)
        .setTableFormatConfig(TABLES)
        .setCompressionType(CompressionType.NO_COMPRESSION)
        .setMergeOperatorName("uint64add")
        .setNumLevels(LAST_LEVEL + 1)
        .setLevelCompactionDynamicLevelBytes(false)
        .setLevel0FileNumCompactionTrigger(8)
        .setSstPartitionerFactory(new SstPartitionerFixedPrefixFactory(1))
        .setAllowFAllocate(false)
        .setMaxFileOpeningThreads(1)
        .setMaxManifestFileSize(4 << 20)
        .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
        .setStatsDumpPeriodSec(0)
        .setMaxLogFileSize(1 << 20)
        .setKeepLogFileNum(2);
  }
}
