//go:build linux

package main

import (
	"bytes"
	"crypto/rand"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// cluster is a real one-node Slurm on the loopback address, with a munge key and socket of its own.
type cluster struct {
	t    *testing.T
	dir  string
	host string
}

// The short cred_expire is also how long a requeued job must wait.
const slurmConfig = `ClusterName=%[6]s
SlurmctldHost=%[2]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
SlurmUser=root
SlurmdUser=root
AuthType=auth/munge
AuthInfo=socket=%[5]s/munge.socket,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,bf_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
NodeName=node NodeHostname=%[2]s NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=node Default=YES MaxTime=INFINITE State=UP
PartitionName=spare Nodes=node MaxTime=INFINITE State=UP
`

// ranApart runs a test in a process of its own, beside the others, unless -run has picked it.
// A test of a cluster mostly waits, but cannot be parallel, as it sets variables and the directory.
func ranApart(t *testing.T) bool {
	if flag.Lookup("test.run").Value.String() != "" {
		return false
	}
	self, err := os.Executable()
	check(t, err)
	var said bytes.Buffer
	cmd := exec.Command(self, "-test.v", "-test.run=^"+t.Name()+"$", "-test.skip="+flag.Lookup("test.skip").Value.String())
	cmd.Stdout, cmd.Stderr = &said, &said
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	check(t, cmd.Start())
	t.Parallel()
	err = cmd.Wait()
	switch ended := func(how string) bool { return strings.Contains(said.String(), "--- "+how+": "+t.Name()+" ") }; {
	case err == nil && ended("SKIP"):
		t.Skip(&said)
	case err != nil || !ended("PASS"):
		t.Errorf("%v\n%s", cmd.ProcessState, &said)
	}
	return true
}

// startCluster points the test's Slurm commands at a new cluster, which ends with the test.
func startCluster(t *testing.T) *cluster {
	c := startMunge(t)
	c.startSlurm("hpsim", "")
	return c
}

func startMunge(t *testing.T) *cluster {
	needPrograms(t, "munged", "slurmctld", "slurmd", "sbatch", "squeue", "scontrol", "scancel", "sinfo", "srun")
	if os.Geteuid() != 0 {
		missingTool(t, "slurmd needs root")
	}
	// Not t.TempDir, whose path can be too long for a socket.
	dir, err := os.MkdirTemp("", "slurm")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	host, err := os.Hostname()
	host, _, _ = strings.Cut(host, ".")
	c := &cluster{t, dir, host}
	c.must(err)
	c.must(os.Chmod(dir, 0o755)) // munge wants its socket within reach

	for _, variable := range os.Environ() { // of a job that the tests themselves may run in
		name, _, _ := strings.Cut(variable, "=")
		if prefix, _, _ := strings.Cut(name, "_"); prefix == "SLURM" || prefix == "SBATCH" || prefix == "SQUEUE" {
			t.Setenv(name, "")
			os.Unsetenv(name)
		}
	}
	key := filepath.Join(dir, "munge.key")
	c.must(os.WriteFile(key, []byte(rand.Text()+rand.Text()), 0o600))
	c.daemon("munged", "--foreground", "--key-file="+key, "--socket="+dir+"/munge.socket",
		"--pid-file="+dir+"/munged.pid", "--seed-file="+dir+"/munged.seed", "--origin=127.0.0.1")
	c.await("munge's socket", func() bool { return fileExists(dir + "/munge.socket") })
	return c
}

func needPrograms(t *testing.T, programs ...string) {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			missingTool(t, "needs Slurm and its helpers: "+err.Error())
		}
	}
}

// startSlurm adds a cluster with some more lines of configuration, and makes it the local one.
func (c *cluster) startSlurm(name, more string) {
	dir, ports := filepath.Join(c.dir, name), c.freePorts()
	config := filepath.Join(dir, "slurm.conf")
	c.must(os.MkdirAll(dir+"/spool", 0o755))
	c.must(os.WriteFile(config, fmt.Appendf(nil, slurmConfig+more, dir, c.host, ports[0], ports[1], c.dir, name), 0o600))
	c.t.Setenv("SLURM_CONF", config)
	c.daemon("slurmctld", "-D")
	c.daemon("slurmd", "-D", "-N", "node")
	c.await("an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
	c.t.Cleanup(c.cancelAll) // jobs would outlive slurmd
}

const databaseConfig = `AuthType=auth/munge
AuthInfo=socket=%[1]s/munge.socket
CommunicationParameters=NoInAddrAny
DbdHost=%[2]s
DbdAddr=127.0.0.1
DbdPort=%[3]d
PidFile=%[1]s/slurmdbd.pid
SlurmUser=root
StorageType=accounting_storage/mysql
StorageHost=localhost
StorageUser=root
`

// startDatabase starts what lets clusters find each other, and returns their configuration for it.
func (c *cluster) startDatabase() string {
	needPrograms(c.t, "slurmdbd", "sacctmgr", "mariadbd", "my_print_defaults")
	data, port := filepath.Join(c.dir, "database"), c.freePorts()[0]
	c.must(os.Mkdir(data, 0o700))
	c.t.Setenv("MYSQL_UNIX_PORT", data+"/socket")
	options := []string{"--no-defaults", "--datadir=" + data, "--user=root", "--innodb-log-file-size=8M", "--innodb-flush-method=nosync"}
	c.run("mariadb-install-db", append(options, "--skip-name-resolve", "--skip-test-db")...)
	c.daemon("mariadbd", append(options, "--skip-networking", "--socket="+data+"/socket", "--pid-file="+data+"/pid")...)
	c.await("the database", func() bool { return fileExists(data + "/pid") })

	c.must(os.WriteFile(c.dir+"/slurmdbd.conf", fmt.Appendf(nil, databaseConfig, c.dir, c.host, port), 0o600))
	c.t.Setenv("SLURM_CONF", c.dir+"/slurm.conf") // slurmdbd looks beside it
	c.daemon("slurmdbd", "-D")
	c.await("slurmdbd", func() bool {
		connection, err := net.Dial("tcp", fmt.Sprint("127.0.0.1:", port))
		return err == nil && connection.Close() == nil
	})
	return fmt.Sprintf("AccountingStorageType=accounting_storage/slurmdbd\nAccountingStorageHost=127.0.0.1\n"+
		"AccountingStoragePort=%d\nAccountingStoragePass=%s/munge.socket\n", port, c.dir)
}

func (c *cluster) cancelAll() {
	c.run("scancel", "--user=root", "--full", "--signal=KILL", "--quiet")
	c.awaitEmptyQueue()
}

func (c *cluster) freePorts() (ports [2]int) {
	for i := range ports {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		c.must(err)
		defer listener.Close()
		ports[i] = listener.Addr().(*net.TCPAddr).Port
	}
	return ports
}

func (c *cluster) daemon(program string, args ...string) {
	log, err := os.CreateTemp(c.dir, program+"-*.log")
	c.must(err)
	defer log.Close()
	cmd := exec.Command(program, args...)
	cmd.Stdout, cmd.Stderr = log, log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} // a test that times out runs no cleanup
	c.must(cmd.Start())
	c.t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		defer time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Wait()
		if c.t.Failed() {
			text, _ := os.ReadFile(log.Name())
			c.t.Logf("%s:\n%s", program, text)
		}
	})
}

func (c *cluster) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

// run returns the standard output of a command that must succeed.
func (c *cluster) run(program string, args ...string) string {
	c.t.Helper()
	var complaint bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		c.t.Fatalf("%s %q: %v\n%s", program, args, err, &complaint)
	}
	return string(output)
}

func (c *cluster) await(what string, isSo func() bool) {
	c.t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !isSo(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (c *cluster) awaitEmptyQueue() {
	c.t.Helper()
	c.await("an empty queue", func() bool { return c.run("squeue", "--noheader") == "" })
}

func fileExists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
