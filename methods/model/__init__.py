"""What a problem is: joints, members, restraints and loads, and the cells that hold them."""
