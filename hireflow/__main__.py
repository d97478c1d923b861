from hireflow.cli import main

main(prog_name="hireflow")
