/** Text that would break out of HTML, DOT, CSV, Markdown or LaTeX if it were not escaped. */
export const HOSTILE = '</script><img src=x onerror=alert(1)>"]; a\\N &lt; |_%{';

/** A program with that text as an actor's name, in a message and in an error, and with markup for a tag. */
export const HOSTILE_PROGRAM = `(define text ${JSON.stringify(HOSTILE)})
(send (create (actor ${JSON.stringify(HOSTILE)} () (</script> (x) (error x)))) </script> text)`;
