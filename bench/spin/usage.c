/* Runs a command, and writes its wall seconds, CPU seconds and peak kilobytes to standard error. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int count, char **words) {
  struct timeval start, end;
  struct rusage usage;
  int status;
  gettimeofday(&start, NULL);
  pid_t child = fork();
  if (child == 0) _exit(count > 1 && execvp(words[1], words + 1) ? 127 : 2);
  if (child < 0 || wait4(child, &status, 0, &usage) < 0) return 127;
  gettimeofday(&end, NULL);
  fprintf(stderr, "\n%f %f %ld", seconds(end) - seconds(start), seconds(usage.ru_utime) + seconds(usage.ru_stime), usage.ru_maxrss);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 127;
}
