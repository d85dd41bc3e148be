/** Finds the operator's settings and the local secret. */
package org.locsip.cli.config;
