from edam.cli import main

main(prog_name="edam")
